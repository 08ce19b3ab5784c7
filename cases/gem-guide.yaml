# The GEM challenge with a uniform field along the current. Units are those of gem.
version: 1
title: Reconnection with a guide field
about: >-
  The two fields that meet are only partly opposed, as at the edge of the Earth's magnetic shield. They still break and
  rejoin, but later, and the jets come out lopsided.
constants: {k: pi/12.8, w: 0.5, guide: 0.5}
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
  Bz: guide
boundaries: {ymin: wall, ymax: wall}
space: {flux: ausm, limiter: venkat, limiter_k: 1}
time: {scheme: bdf2, tolerance: 2e-3, min_dt: 0.08, end: 40}
output: {every: 1}
diagnostics:
  reconnected_flux: {flux_across: [[-12.8, 0], [12.8, 0]]}
  reconnection_rate: {reconnection_rate: [[-12.8, 0], [12.8, 0]]}
view:
  group: Reconnection
  moment: 30
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: "These two fields are only partly opposed: both also point out of the screen."}
    - {when: reconnected_flux > 0.45, text: "They break and rejoin all the same, and the current at the X leans to one side."}
