# The GEM challenge in a gas of atoms that the ions collide with. Electrons collide with ions too, which is a
# resistivity of 0.005. Units are those of gem.
version: 1
title: Reconnection among atoms
about: >-
  In the Sun's lower atmosphere most atoms carry no charge, and feel no magnetic field. The jets of reconnection must
  drag them along, so they slow down and heat the gas.
constants: {k: pi/12.8, w: 0.5}
mesh:
  cells: [96, 48]
  min: [-12.8, -6.4]
  max: [12.8, 6.4]
  periodic: [x]
model:
  type: plasma
  c: 10
  species:
    e: {mass: 1/25, charge: -1}
    i: {mass: 1, charge: 1}
    n: {mass: 1, charge: 0}
  collisions: {e: {i: 0.005}, i: {n: 0.2}}
initial:
  n_e: 0.2 + sech(y/w)^2
  n_i: 0.2 + sech(y/w)^2
  n_n: 1
  T_n: 5/12
  T_e: 1/12
  T_i: 5/12
  uz_e: sech(y/w)^2 / (6*w*n_e)
  uz_i: -5*sech(y/w)^2 / (6*w*n_i)
  Bx: tanh(y/w) - 0.1*k*cos(k*x)*sin(k*y)
  By: 0.1*k*sin(k*x)*cos(k*y)
boundaries: {ymin: wall, ymax: wall}
space: {flux: ausm, limiter: venkat, limiter_k: 1}
time: {scheme: bdf2, tolerance: 2e-3, min_dt: 0.08, end: 40}
output: {every: 1}
diagnostics:
  reconnected_flux: {flux_across: [[-12.8, 0], [12.8, 0]]}
  reconnection_rate: {reconnection_rate: [[-12.8, 0], [12.8, 0]]}
view:
  show: [lines, nulls, tracers]
  group: Reconnection
  moment: 32
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: "Most of this gas is atoms, which feel no magnetic field. The streaks show their flow."}
    - {when: reconnected_flux > 0.45, text: "The field lines break, and their jets drag the atoms along."}
