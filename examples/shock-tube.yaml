# Sod's shock tube, with errors against the exact solution
mesh:
  box: {min: [0], max: [1], cells: [400]}
define:
  # The exact solution depends on s alone: a fan, a contact and a shock. The constants are those for gamma = 1.4.
  s: (x - 0.5) / t
  c: sqrt(1.4)
  pStar: 0.30313018
  uStar: 0.92745262
  shock: 1.75215573
  uFan: min(max((c + s) / 1.2, 0), uStar)
  cFan: 1 - 0.2 * uFan / c
initial:
  rho: if(x < 0.5, 1, 0.125)
  p: if(x < 0.5, 1, 0.1)
time: {end: 0.2}
output: {every: 0.05}
exact:
  rho: if(s < uStar, cFan^5, if(s < shock, 0.125 * shock / (shock - uStar), 0.125))
  u:
    - if(s < shock, uFan, 0)
  p: if(s < uStar, cFan^7, if(s < shock, pStar, 0.1))
