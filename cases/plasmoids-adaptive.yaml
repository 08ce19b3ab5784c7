# plasmoids, on cells from 0.4 down to 0.1.
version: 1
title: Plasmoids, on a mesh that follows them
about: >-
  A long sheet of current tears into a string of magnetic bubbles. The small cells of the computation gather round each
  bubble's skin, and travel with it.
constants: {k: pi/25.6, w: 0.5, ripple: 0.2}
mesh:
  cells: [128, 32]
  min: [-25.6, -6.4]
  max: [25.6, 6.4]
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
  Bx: tanh(y/w) - ripple*k*2*(cos(7*k*x)/7 + cos(5*k*x + 1)/5 + cos(4*k*x + 2)/4)*sin(2*k*y)
  By: ripple*k*(sin(7*k*x) + sin(5*k*x + 1) + sin(4*k*x + 2))*cos(2*k*y)
boundaries: {ymin: wall, ymax: wall}
space: {flux: ausm, limiter: venkat, limiter_k: 1}
time: {scheme: bdf2, tolerance: 2e-3, min_dt: 0.08, end: 50}
adapt: {levels: 2, tolerance: 0.02}
output: {every: 1}
diagnostics:
  reconnected_flux: {flux_across: [[-25.6, 0], [25.6, 0]]}
view:
  group: "Islands, ropes and turbulence"
  moment: 28
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: "A long, thin sheet of current tears into a chain of magnetic bubbles."}
    - {when: time > 25, text: "The large ones swallow the small, and the smallest cells travel with their skins."}
