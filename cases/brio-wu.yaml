# The two-fluid Riemann problem of Hakim, Loverich and Shumlak (J. Comput. Phys. 219, 2006), with a mass ratio of 25, an
# ion skin depth of 0.1, and light slow enough to stay in the box.
version: 1
title: A plasma shock tube
about: >-
  A wall between a dense gas and a thin one, with opposite magnetic fields, is taken away. A shock runs one way and a
  rarefaction the other, and trains of waves race ahead of both.
mesh: {cells: [1000], min: [-0.6], max: [0.6]}
model:
  c: 5
  species:
    e: {mass: 1/25, charge: -10}
    i: {mass: 1, charge: 10}
initial:
  n_e: "x < 0 ? 1 : 0.125"
  n_i: n_e
  p_e: "x < 0 ? 0.5 : 0.05"
  p_i: p_e
  Bx: 0.75
  Bz: -sign(x)
boundaries: {default: outflow}
space: {flux: hllc, limiter: barth, b_dissipation: 1}
time: {dt: 4e-5, end: 0.1}
output: {every: 0.01}
view:
  field: n_i
  group: Waves and shocks
  moment: 0.1
  captions:
    - {text: A wall between a dense plasma and a thin one is taken away.}
    - {when: time > 0.02, text: "A shock runs to the right, with a train of waves ahead of it."}
