# Fadeev's chain of islands (Fadeev, Kvabtskhava and Komarov, Nucl. Fusion 5, 1965), which a guide field turns into flux
# ropes. They are pushed together most at z = 0. Units are those of gem.
version: 1
title: Flux ropes merge
about: >-
  Two twisted ropes of magnetic field carry current the same way, so they attract. They touch first in the middle,
  reconnect, and zip up into one. Ropes like these erupt from the Sun.
constants: {w: 1.25, eps: 0.4, guide: 0.5, push: 0.2, length: 16}
mesh:
  cells: [48, 24, 16]
  min: [-2*pi*w, -pi*w, -length/2]
  max: [2*pi*w, pi*w, length/2]
  periodic: [x, z]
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
  Bx: sinh(y/w)/(cosh(y/w) + eps*cos(x/w)) + push*cos(x/(2*w))*sin(y/(2*w))*cos(pi*z/length)^2
  By: eps*sin(x/w)/(cosh(y/w) + eps*cos(x/w)) - push*sin(x/(2*w))*cos(y/(2*w))*cos(pi*z/length)^2
  Bz: guide
boundaries:
  default: {type: wall, By: eps*sin(x/w)/(cosh(pi) + eps*cos(x/w))}
space: {flux: ausm, limiter: venkat, limiter_k: 1}
time: {cfl: 16, end: 20}
output: {every: 1}
diagnostics:
  unmerged_flux: {flux_across: [[0, 0, 0], [pi*w, 0, 0]]}
view:
  show: [lines, isosurface, orbit]
  body: alone
  zoom: 1.1
  camera: [-75, 20]
  group: "Islands, ropes and turbulence"
  tour: 2
  moment: 12
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: "Two twisted ropes of magnetic field carry current the same way, so they attract."}
    - {when: time > 4, text: "They meet in the middle, and a sheet of current forms between them."}
    - {when: time > 9, text: "Their lines break there. Each now starts in one rope, and may end in the other."}
    - {when: time > 15, text: The two ropes zip up into one.}
