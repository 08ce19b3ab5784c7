# The vortex of Orszag and Tang (J. Fluid Mech. 90, 1979), split between two species, with an ion skin depth of 0.15.
version: 1
title: The Orszag-Tang vortex
about: >-
  A smooth whirl of gas winds up a magnetic field. Shocks form and cross, sheets of current grow thin, and order gives
  way to turbulence.
mesh:
  cells: [128, 128]
  max: [2*pi, 2*pi]
  periodic: [x, y]
model:
  c: 10
  species:
    e: {mass: 1/25, charge: -4}
    i: {mass: 1, charge: 4}
initial:
  n_e: 25/9
  n_i: n_e
  T_e: 0.3
  T_i: 0.3
  ux_i: -sin(y)
  uy_i: sin(x)
  ux_e: ux_i
  uy_e: uy_i
  uz_e: -(2*cos(2*x) + cos(y))/(4*n_e)
  Bx: -sin(y)
  By: sin(2*x)
  Ez: uy_i*Bx - ux_i*By
space: {b_dissipation: 0.1}
time: {cfl: 8, end: pi}
output: {every: pi/16}
diagnostics:
  ion_kinetic_energy: {mean: rho_i*(ux_i^2 + uy_i^2 + uz_i^2)/2}
view:
  show: tracers
  group: "Islands, ropes and turbulence"
  moment: 2.6
  captions:
    - {text: A smooth whirl of gas winds up a magnetic field.}
    - {when: time > 1, text: "Shocks form and cross, and sheets of current grow thin."}
    - {when: time > 2.3, text: Order gives way to turbulence.}
