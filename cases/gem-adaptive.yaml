# gem, on cells from 0.4 down to 0.1. A third level gives the cells of Alonso Asensio et al. (2019).
version: 1
title: Reconnection, on a mesh that follows it
about: >-
  Two opposite magnetic fields meet in a sheet of current, which tears and flings the gas aside. The cells of the
  computation divide wherever the sheet grows thin, and join again behind it. In the viewer, the key 3 shows them.
constants: {k: pi/12.8, w: 0.5}
mesh:
  cells: [64, 32]
  min: [-12.8, -6.4]
  max: [12.8, 6.4]
  periodic: [x]
model:
  type: plasma
  c: 10
  species:
    e: {mass: 1/25, charge: -1}
    i: {mass: 1, charge: 1}
initial:
  n_e: 0.2 + sech(y/w)^2
  n_i: 0.2 + sech(y/w)^2
  T_e: 1/12
  T_i: 5/12
  uz_e: sech(y/w)^2 / (6*w*n_e)
  uz_i: -5*sech(y/w)^2 / (6*w*n_i)
  Bx: tanh(y/w) - 0.1*k*cos(k*x)*sin(k*y)
  By: 0.1*k*sin(k*x)*cos(k*y)
boundaries: {ymin: wall, ymax: wall}
space: {flux: ausm, limiter: venkat, limiter_k: 1}
time: {scheme: bdf2, tolerance: 2e-3, min_dt: 0.08, end: 40}
adapt: {levels: 2}
output: {every: 1}
diagnostics:
  reconnected_flux: {flux_across: [[-12.8, 0], [12.8, 0]]}
view:
  group: Reconnection
  tour: 7
  moment: 24
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: The cells of the computation are smallest where the current flows.}
    - {when: reconnected_flux > 0.23, text: The sheet grows thin. Watch the lines that drift into the X.}
    - {when: reconnected_flux > 0.45, text: "At the X, a gold line and a pink one break, and join to each other."}
    - {when: reconnected_flux > 1.2, text: "The new lines snap outwards, and fling the gas aside in two jets."}
    - {when: reconnected_flux > 2.4, text: The jets pile up into a hot island. Magnetic energy has become heat.}
