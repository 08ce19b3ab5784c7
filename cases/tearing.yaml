# The resistive tearing mode of a Harris sheet, in the limit of MHD, with a Lundquist number of 1000. Lengths are in
# half-widths of the sheet, whose middle is the mirror. A linear solve of incompressible MHD on the diffusing sheet has
# `mode` grow at 0.0085 from t = 30 to 55.
version: 1
title: The tearing mode
about: >-
  A ripple of one part in a hundred thousand lies on a sheet of current. The plasma's slight resistance lets field lines
  rejoin there, and the ripple slowly grows into a chain of islands.
constants: {q: 1000, eta: 0.001, k: 0.5, seed: 1e-5, me: 1/100}
mesh: {cells: [24, 100], max: [2*pi/k, 5], periodic: [x]}
model:
  c: 30
  species:
    e: {mass: me, charge: -q}
    i: {mass: 1 - me, charge: q}
  collisions: {e: {i: eta*q^2}}
initial:
  n_e: 1
  n_i: 1
  p_e: 1
  p_i: 1 + sech(y)^2/2
  Bx: tanh(y) - 2*seed*cos(k*x)*y*exp(-y^2)
  By: seed*k*sin(k*x)*exp(-y^2)
  uz_i: -sech(y)^2/q
  Ez: -eta*sech(y)^2
boundaries: {ymin: mirror, ymax: wall}
space: {limiter: none}
time: {dt: 0.1, end: 57}
output: {every: 3}
diagnostics:
  mode: {integral: By*sin(k*x)*exp(-y^2)}
view:
  field: By
  show: none
  group: Reconnection
  moment: 57
  captions:
    - {text: "A ripple, far too small to see in the field lines, grows by itself."}
