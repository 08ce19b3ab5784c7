# The periodic form of the GEM challenge that Alonso Asensio et al. (2019) run, on a coarser mesh.
version: 1
title: Reconnection in two current sheets
about: >-
  Two sheets of current tear at once, and magnetic islands swell between them. The box has no walls: what leaves on one side
  comes back on the other.
constants: {k: pi/12.8, w: 0.5}
mesh:
  cells: [128, 128]
  min: [-12.8, -12.8]
  max: [12.8, 12.8]
  periodic: [x, y]
model:
  type: plasma
  c: 10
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
space: {flux: ausm, limiter: venkat, limiter_k: 1}
time: {scheme: bdf2, tolerance: 2e-3, min_dt: 0.08, end: 25}
output: {every: 1}
diagnostics:
  reconnected_flux: {flux_across: [[-12.8, -6.4], [12.8, -6.4]]}
  reconnected_flux_upper: {flux_across: [[-12.8, 6.4], [12.8, 6.4]]}
view:
  group: Reconnection
  moment: 24
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: Two sheets of current lie between three bands of magnetic field.}
    - {when: reconnected_flux > 0.45, text: "Both sheets tear, and their field lines close into islands."}
