# The Gresho vortex at Mach 0.001, on quadrilaterals
# The vortex is steady, so any change is error. Try --set define.mach=1e-6: neither the error nor the cost grows.
mesh:
  box: {min: [-0.5, -0.5], max: [0.5, 0.5], cells: [64, 64], shape: quad}
define:
  mach: 1e-3
  r: hypot(x, y)
  spin: if(r < 0.2, 5, if(r < 0.4, 2 / r - 5, 0))
  rise: if(r < 0.2, 12.5 * r^2, if(r < 0.4, 12.5 * r^2 + 4 - 20 * r + 4 * log(5 * r), 4 * log(2) - 2))
  pressure: 1 / (1.4 * mach^2) + rise
initial: &vortex
  rho: 1
  u: [-spin * y, spin * x]
  p: pressure
boundaries:
  xmin: {type: periodic, with: xmax}
  ymin: {type: periodic, with: ymax}
scheme: {limiter: none}
time: {end: 1}
output: {every: 0.25}
exact: *vortex
