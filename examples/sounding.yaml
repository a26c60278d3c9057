# Gravity waves in an atmosphere that is read from a table
# The sounding gives only temperatures. Pressure and density are integrated from them to exact balance.
mesh:
  box: {min: [0, 0], max: [40000, 16000], cells: [100, 40]}
define:
  g: 9.81
  R: 287.053
  warmth: 0.5 * exp(-((x - 20000) / 2500)^2 - ((y - 5000) / 1500)^2)
tables:
  air:
    file: sounding.csv
    columns:
      z: {name: Height (km), scale: 1000}
      T: {name: Temperature (°C), offset: 273.15}
    hydrostatic: {from: T, gravity: g, p: 101325}
physics:
  eos: {type: ideal, gamma: 1.4, R: R}
  potential: g * y
  background: {rho: air_rho(y), p: air_p(y)}
initial:
  rho: air_p(y) / (R * (air_T(y) + warmth))
boundaries:
  xmin: periodic
  default: wall
time: {end: 900}
output:
  every: 100
  probes:
    centre: [20000, 5000]
    tropopause: [20000, 11000]
