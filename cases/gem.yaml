# The GEM challenge (Birn et al., J. Geophys. Res. 106, 2001). Lengths are in ion skin depths, time in 1/Omega_i.
version: 1
title: Magnetic reconnection
about: >-
  Two opposite magnetic fields are pressed together in a hot, charged gas. The sheet of current between them tears, and the
  field lines snap into new shapes and fling the gas aside. This is what powers solar flares and the northern lights.
constants: {k: pi/12.8, w: 0.5}
mesh:
  cells: [128, 64]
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
output: {every: 1}
diagnostics:
  reconnected_flux: {flux_across: [[-12.8, 0], [12.8, 0]]}
view:
  group: Reconnection
  tour: 1
  moment: 24
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: "Two opposite magnetic fields, gold and pink, press on a sheet of current."}
    - {when: reconnected_flux > 0.23, text: The sheet grows thin. Watch the lines that drift into the X.}
    - {when: reconnected_flux > 0.45, text: "At the X, a gold line and a pink one break, and join to each other."}
    - {when: reconnected_flux > 1.2, text: "The new lines snap outwards, and fling the gas aside in two jets."}
    - {when: reconnected_flux > 2.4, text: The jets pile up into a hot island. Magnetic energy has become heat.}
