# An isentropic vortex, as PyFR's example sets it up. It drifts along y, and is back at t = 20.
version: 1
title: A drifting vortex
about: A whirl of air drifts with the wind and should keep its shape for ever. What it loses is the solver's error.
constants: {strength: 13.5, M: 0.4, R: 1.5, spin: strength/(2*pi*R)}
mesh: {cells: [80, 80], min: [-10, -10], max: [10, 10], periodic: [x, y]}
model: {type: gas}
initial: &vortex
  rho: (1 - 0.2*(M*R*spin)^2*exp((1 - x^2 - (y - t + 20*rint((t - y)/20))^2)/R^2))^2.5
  p: rho^1.4/(1.4*M^2)
  ux: spin*(y - t + 20*rint((t - y)/20))*exp((1 - x^2 - (y - t + 20*rint((t - y)/20))^2)/(2*R^2))
  uy: 1 - spin*x*exp((1 - x^2 - (y - t + 20*rint((t - y)/20))^2)/(2*R^2))
exact: *vortex
space: {limiter: none}
time: {cfl: 2, end: 20}
view:
  show: tracers
  group: Air
  captions:
    - {text: "A whirl of air drifts with the wind, and should keep its shape for ever."}
