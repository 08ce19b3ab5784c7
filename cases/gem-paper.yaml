# The reconnection run of Alonso Asensio et al. (2019), at their settings. They time it on 256 x 256 cells.
version: 1
title: Two sheets, as published
about: >-
  Two sheets of current tear at once, on the fine mesh and with the short steps of the first GPU solver of this kind. That
  run took two days.
constants: {k: pi/12.8, w: 0.5}
mesh:
  cells: [512, 512]
  min: [-12.8, -12.8]
  max: [12.8, 12.8]
  periodic: [x, y]
model:
  type: plasma
  c: 10
  gauss: potential
  kPhi: 0
  species:
    e: {mass: 1/25, charge: -1}
    i: {mass: 1, charge: 1}
initial:
  n_e: 0.2 + sech((abs(y) - 6.4)/w)^2
  n_i: n_e
  T_e: 1/12
  T_i: 5/12
  uz_e: -sign(y) * (n_e - 0.2) / (6*w*n_e)
  uz_i: -5*uz_e
  Bx: tanh((6.4 - abs(y))/w) - 0.1*k*cos(k*x)*cos(k*y)
  By: -0.1*k*sin(k*x)*sin(k*y)
space: {flux: ausm, limiter: venkat, limiter_k: 1, b_dissipation: 0.001}
scales: {rho_e: 0.00632, u_e: 0.0316, T_e: 0.00264, rho_i: 5}
time: {scheme: bdf2, dt: 0.0025, end: 25}
output: {every: 1}
diagnostics:
  reconnected_flux: {flux_across: [[-12.8, -6.4], [12.8, -6.4]]}
  reconnected_flux_upper: {flux_across: [[-12.8, 6.4], [12.8, 6.4]]}
view:
  group: Reconnection
  moment: 24
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
