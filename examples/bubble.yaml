# A warm bubble rises over a hill, on triangles, in SI units
# The air has one potential temperature, and the bubble is up to 2 K warmer. Look at drho.
mesh:
  file: ../meshes/hill.msh
define:
  g: 9.81
  R: 287
  cp: 3.5 * R
  theta: 300
  exner: 1 - g * y / (cp * theta)
  pressure: 1e5 * exner^3.5
  r: hypot(x - 1000, y - 550)
  warmth: if(r < 250, 2 * cos(pi * r / 500)^2, 0)
physics:
  eos: {type: ideal, gamma: 1.4, R: R}
  potential: g * y
  background:
    rho: pressure / (R * theta * exner)
    p: pressure
initial:
  rho: pressure / (R * (theta + warmth) * exner)
time: {end: 240}
output:
  every: 30
  lines:
    axis: {from: [1000, 260], to: [1000, 1500], points: 125}
