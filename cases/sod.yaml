# Sod's shock tube. `exact` is the solution of the Riemann problem, in the similarity variable (x - 0.5)/t.
version: 1
title: Sod's shock tube
about: >-
  A membrane between two gases bursts. A shock runs into the thin one, the border follows it, and a smooth wave runs back
  into the dense one.
constants: {c: sqrt(1.4), speed: 0.927453, tail: -0.070273, shock: 1.752156}
mesh: {cells: [400]}
model: {type: gas}
initial:
  rho: "x < 0.5 ? 1 : 0.125"
  p: "x < 0.5 ? 1 : 0.1"
exact:
  ux: "x - 0.5 <= -c*t ? 0 : x - 0.5 < tail*t ? (c + (x - 0.5)/t)/1.2 : x - 0.5 < shock*t ? speed : 0"
  rho: "x - 0.5 < speed*t ? (1 - 0.2*ux/c)^5 : x - 0.5 < shock*t ? 0.265574 : 0.125"
  p: "x - 0.5 < shock*t ? (1 - 0.2*ux/c)^7 : 0.1"
boundaries: {default: outflow}
space: {limiter: barth}
time: {scheme: rk3, cfl: 0.4, end: 0.2}
output: {every: 0.02}
view:
  group: Air
  moment: 0.2
  captions:
    - {text: "A membrane between two gases bursts, and a shock runs into the thin one."}
