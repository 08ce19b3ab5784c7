# A sheared flow across a magnetic field. The ions' excess gives the charge that its electric field needs. Units are
# those of gem.
version: 1
title: Kelvin-Helmholtz billows
about: >-
  Two streams of plasma slide past each other, and the edge between them curls up into billows, like clouds in a wind.
  Such billows let the solar wind through the Earth's magnetic shield.
constants: {a: 1, k: 2*pi/15, speed: 0.5, ripple: 0.02}
mesh:
  cells: [128, 80]
  min: [-15, -9.375]
  max: [15, 9.375]
  periodic: [x]
model:
  c: 10
  species:
    e: {mass: 1/25, charge: -1}
    i: {mass: 1, charge: 1}
initial:
  n_e: 0.75 - tanh(y/a)/4
  n_i: n_e + (speed/a*sech(y/a)^2 - ripple*k*cos(k*x)*sech(y/a))/10^2
  p_e: 0.1
  p_i: 0.1
  ux_i: speed*tanh(y/a)
  uy_i: ripple*sin(k*x)*sech(y/a)
  ux_e: ux_i
  uy_e: uy_i
  Bz: 1
  Ex: -uy_i
  Ey: ux_i
boundaries: {default: wall}
time: {cfl: 24, end: 100}
output: {every: 2}
diagnostics:
  sideways_speed: {rms: uy_i}
view:
  field: n_i
  show: tracers
  group: "Islands, ropes and turbulence"
  tour: 4
  moment: 70
  captions:
    - {text: Two streams of plasma slide past each other.}
    - {when: time > 35, text: "The edge between them ripples, and curls up into billows."}
