# A supersonic, magnetised wind meets a conducting cylinder. The field starts as a potential one, which passes round it,
# and the wind as calm near it. Units are those of gem.
version: 1
title: A moon in the solar wind
about: >-
  A wind of charged gas, faster than any of its waves, hits a ball of metal. A shock stands in front of it, and the wind's
  magnetic field is caught and drawn out into a tail. Venus and comets have such tails.
constants: {radius: 2, wind: 1.8, field: 0.3, warmth: 0.25}
mesh: {file: moon.msh.gz}
model:
  c: 10
  species:
    e: {mass: 1/25, charge: -1}
    i: {mass: 1, charge: 1}
initial:
  n_e: 1
  n_i: 1
  T_e: warmth
  T_i: warmth
  ux_i: wind*(1 - exp(-(x^2 + y^2)/(3*radius)^2))^2
  ux_e: ux_i
  Bx: -field*radius^2*2*x*y/(x^2 + y^2)^2
  By: field*(1 + radius^2*(x^2 - y^2)/(x^2 + y^2)^2)
  Ez: -ux_i*By
boundaries:
  moon: wall
  upstream: &wind {type: inflow, n_e: 1, n_i: 1, T_e: warmth, T_i: warmth, ux_e: wind, ux_i: wind, By: field, Ez: -wind*field}
  flanks: *wind
  downstream: outflow
space: {flux: ausm, limiter: venkat, limiter_k: 1}
time: {cfl: 8, end: 20}
output: {every: 1}
view:
  field: n_i
  show: [lines, tracers]
  group: "Islands, ropes and turbulence"
  tour: 6
  moment: 16
  captions:
    - {text: "A wind of plasma, faster than any of its waves, meets a ball of metal."}
    - {when: time > 3, text: "A shock stands in front, and the field lines are draped round it into a tail."}
