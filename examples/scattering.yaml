# A sound pulse scattered by a cylinder, on triangles
# Set it against a staircase of squares:  poise compare scattering.yaml --cartesian --fields dp --png scattering.png
mesh:
  file: ../meshes/cylinder-in-box.msh
define:
  pulse: 1e-3 * exp(-((x + 1.2)^2 + y^2) / 0.3^2)
physics:
  eos: {type: ideal, gamma: 1.4}
  background: {rho: 1.4, p: 1} # sound travels at speed 1
initial:
  dp: pulse
  drho: pulse
time: {end: 1.5}
output: {every: 0.5}
