# Fadeev's chain of islands (Fadeev, Kvabtskhava and Komarov, Nucl. Fusion 5, 1965), given a push. Units are those of
# gem.
version: 1
title: Magnetic islands coalesce
about: >-
  Two islands of magnetic field carry current the same way, so they attract. They collide, slosh, and merge through a
  new sheet of current between them.
constants: {w: 2, eps: 0.4, push: 0.1}
mesh:
  cells: [128, 64]
  min: [-2*pi*w, -pi*w]
  max: [2*pi*w, pi*w]
  periodic: [x]
model:
  c: 10
  species:
    e: {mass: 1/25, charge: -1}
    i: {mass: 1, charge: 1}
initial:
  n_e: 0.2 + (1 - eps^2)/(cosh(y/w) + eps*cos(x/w))^2
  n_i: n_e
  T_e: 1/12
  T_i: 5/12
  uz_e: (1 - 0.2/n_e)/(6*w)
  uz_i: -5*uz_e
  Bx: sinh(y/w)/(cosh(y/w) + eps*cos(x/w)) + push*cos(x/(2*w))*sin(y/(2*w))
  By: eps*sin(x/w)/(cosh(y/w) + eps*cos(x/w)) - push*sin(x/(2*w))*cos(y/(2*w))
boundaries:
  default: {type: wall, By: eps*sin(x/w)/(cosh(pi) + eps*cos(x/w))}
space: {flux: ausm, limiter: venkat, limiter_k: 1}
time: {tolerance: 1e-3, min_dt: 0.08, end: 40}
output: {every: 1}
diagnostics:
  unmerged_flux: {flux_across: [[0, 0], [pi*w, 0]]}
view:
  group: "Islands, ropes and turbulence"
  moment: 16
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: "Two magnetic islands carry current the same way, so they attract."}
    - {when: time > 7, text: "They collide, and a new sheet of current forms between them."}
    - {when: unmerged_flux < 0.2, text: "Their field lines have joined, and one island is left."}
