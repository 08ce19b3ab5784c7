# The sheet of gem, in a box that plasma and field can enter and leave. Units are those of gem.
version: 1
title: Reconnection in an open box
about: >-
  Fresh magnetic field drifts in from above and below, breaks in the middle, and leaves in two jets. With no walls to
  stop them, it goes on and on, as it does in the Earth's magnetic tail.
constants: {w: 0.5, k: pi/12.8, a: 0.1}
mesh: {cells: [128, 64], min: [-12.8, -6.4], max: [12.8, 6.4]}
model:
  c: 10
  species:
    e: {mass: 1/25, charge: -1}
    i: {mass: 1, charge: 1}
initial:
  n_e: 0.2 + sech(y/w)^2
  n_i: n_e
  T_e: 1/12
  T_i: 5/12
  uz_e: sech(y/w)^2 / (6*w*n_e)
  uz_i: -5*sech(y/w)^2 / (6*w*n_i)
  Bx: tanh(y/w) - a*k*cos(k*x)*sin(k*y)
  By: a*k*sin(k*x)*cos(k*y)
boundaries: {ymin: open, ymax: open, xmin: outflow, xmax: outflow}
time: {tolerance: 1e-3, min_dt: 0.08, end: 60}
output: {every: 1}
diagnostics:
  reconnection_field: {probe: Ez, at: [0.01, 0.01]}
view:
  show: [lines, nulls, tracers]
  group: Reconnection
  moment: 40
  units: {length: dᵢ, time: Ωᵢ^-1, Jz: e n₀ vA, Bz: B₀, n_i: n₀}
  captions:
    - {text: Fresh magnetic field drifts in from above and below.}
    - {when: time > 18, text: "It breaks at the X, and leaves in two jets, for as long as more comes."}
