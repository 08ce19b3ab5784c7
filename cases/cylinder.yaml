# Vortex shedding at Re = 100, where experiments give a Strouhal number of 0.164 (Williamson 1989). The diameter is 1 and
# the stream's speed 0.2, so a cycle takes about 30. A gust behind the cylinder starts it early.
version: 1
title: A street of vortices
about: >-
  Air cannot stay on the back of a round pole. It peels off in whirls, from one side and then the other, which is why
  wires sing in the wind.
mesh: {file: cylinder.msh.gz}
model: {type: gas, equations: navier_stokes}
freestream: {mach: 0.2, reynolds: 100}
reference: {x: 0}
initial:
  ux: 0.2*(1 - 0.25*(x^2 - y^2)/(x^2 + y^2)^2)
  uy: -0.1*x*y/(x^2 + y^2)^2 + 0.1*exp(-(x - 1.5)^2 - y^2)
boundaries: {cylinder: no_slip, far: far_field}
space: {limiter: none}
time: {dt: 0.4, end: 400}
output: {every: 10}
view:
  show: tracers
  group: Air
  tour: 8
  moment: 400
  captions:
    - {text: Air flows round a pole.}
    - {when: time > 60, text: "It cannot stay on the back, and peels off in whirls from each side in turn."}
