# The Rayleigh-Taylor instability of a heavy gas on a light one, on triangles
# Set it against squares:  poise compare rayleigh-taylor.yaml --cartesian --png rayleigh-taylor.png
mesh:
  box: {min: [-0.25, -0.75], max: [0.25, 0.75], cells: [32, 96], shape: tri, jitter: 0.2}
define:
  g: 0.1
  width: 0.02 # of the interface: both meshes must resolve it, or each seeds its own ripples
physics:
  eos: {type: ideal, gamma: 1.4}
  potential: g * y
  background:
    rho: 1.5 + 0.5 * tanh(y / width)
    p: 2.5 - g * (1.5 * y + 0.5 * width * log(cosh(y / width)))
initial:
  u: [0, 0.01 * (1 + cos(4 * pi * x)) * (1 + cos(4 * pi * y / 3)) / 4]
boundaries:
  xmin: {type: periodic, with: xmax}
  default: wall
time: {end: 8}
output: {every: 2}
