# A faint sound pulse in an isothermal star, on tetrahedra
# The pulse is a millionth of the central pressure. The star itself stays at rest to round-off, so look at dp.
mesh:
  file: ../meshes/star.msh
define:
  r: hypot(x, y, z)
  pulse: 1e-6 * exp(-25 * r^2)
physics:
  eos: {type: ideal, gamma: 5/3}
  potential: r^2 / 2
  background:
    rho: exp(-r^2 / 2)
    p: exp(-r^2 / 2)
initial:
  dp: pulse
  drho: pulse / (5/3)
boundaries:
  surface: wall
time: {end: 0.6}
output:
  every: 0.1
  probes:
    halfway: [0.5, 0, 0]
