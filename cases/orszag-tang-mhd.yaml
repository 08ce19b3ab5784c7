# The vortex of Orszag and Tang (J. Fluid Mech. 90, 1979) in the limit of ideal MHD: a cell is 100 ion skin depths wide,
# and a step 10 radians of the ions' gyration. The answer is the same for any larger q.
version: 1
title: The Orszag-Tang vortex, as one fluid
about: >-
  A whirl of gas winds up a magnetic field until shocks cross it. The box is so large that electrons and ions move as
  one, as they do in the Sun's corona.
constants: {q: 1000}    # one over the ion skin depth
mesh:
  cells: [64, 64]
  max: [2*pi, 2*pi]
  periodic: [x, y]
model:
  c: 30
  species:
    e: {mass: 1/25, charge: -q}
    i: {mass: 1, charge: q}
initial:
  n_e: 25/9
  n_i: n_e
  T_e: 0.3
  T_i: 0.3
  ux_i: -sin(y)
  uy_i: sin(x)
  ux_e: ux_i
  uy_e: uy_i
  uz_e: -(2*cos(2*x) + cos(y))/(q*n_e)
  Bx: -sin(y)
  By: sin(2*x)
  Ez: uy_i*Bx - ux_i*By
time: {dt: 0.01, end: pi}
output: {every: pi/16}
view:
  field: n_i
  show: tracers
  group: "Islands, ropes and turbulence"
  moment: 3.1
  captions:
    - {text: A whirl of gas winds up a magnetic field.}
    - {when: time > 1, text: "Shocks form, and run through each other."}
