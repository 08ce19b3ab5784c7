# A kink in a uniform field, with the electron current that it needs. Units are those of gem.
version: 1
title: A whistler pulse spreads
about: >-
  A magnetic field line is plucked. The short ripples outrun the long ones, so a listener far away hears a falling
  whistle, as radio operators do after lightning.
constants: {w: 0.5, pluck: 0.05}
mesh: {cells: [1600], min: [-32], max: [32], periodic: [x]}
model:
  c: 100
  species:
    e: {mass: 1/400, charge: -1}
    i: {mass: 1, charge: 1}
initial:
  n_e: 1
  n_i: 1
  T_e: 0.01
  T_i: 0.01
  Bx: 1
  By: pluck*exp(-(x/w)^2)
  uz_e: 2*x/w^2*By
space: {limiter: none}
time: {dt: 0.002, end: 3}
output: {every: 0.1}
diagnostics:
  heard: {probe: By, at: [12]}
view:
  field: By
  group: Waves and shocks
  moment: 2
  captions:
    - {text: A magnetic field line is plucked.}
    - {when: time > 0.5, text: "The short ripples outrun the long ones. Far away, that is a falling whistle."}
