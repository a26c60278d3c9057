# Slow air through a Venturi duct, from a STEP file, until the flow is steady
# This needs the gmsh program. `poise mesh` on this file shows which surface is which.
mesh:
  file: ../meshes/duct.step
  size: 0.015
physics:
  eos: {type: ideal, gamma: 1.4, R: 287}
initial: {rho: 1.2, u: [0.2, 0, 0], p: 101325}
boundaries:
  inlet: {type: inflow, where: x < 1e-6, u: [0.2, 0, 0], rho: 1.2}
  outlet: {type: outflow, where: x > 0.4 - 1e-6, p: 101325}
  default: wall
time: {end: 10, steady: 0.02}
output:
  probes:
    entry: [0.03, 0, 0]
    throat: [0.16, 0, 0]
  forces: true
