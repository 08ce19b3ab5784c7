version: 1
title: Magnetic reconnection
about: Two opposite magnetic fields are pressed together in a hot, charged gas. The sheet of current between them
  tears, and the field lines snap into new shapes and fling the gas aside. This is what powers solar flares and
  the northern lights.
constants:
  k: pi/12.8
  w: 0.5
mesh:
  shape: quad
  jitter: 0
  cells: [6, 4]
  min: [-12.8, -6.4]
  max: [12.8, 6.4]
  periodic: [x]
model:
  type: plasma
  c: 10
  b_cleaning: 1
  e_cleaning: 1
  kPsi: 0
  kPhi: auto
  species:
    e:
      mass: 0.04
      charge: -1
      gamma: 1.6666666666666667
      mach_cutoff: 1
    i:
      mass: 1
      charge: 1
      gamma: 1.6666666666666667
      mach_cutoff: 1
space:
  flux: ausm
  limiter: venkat
  limiter_k: 1
  limiter_length: 1
  b_dissipation: auto
  e_dissipation: 1
  p_dissipation: 1
time:
  scheme: bdf2
  cfl: 16
  dt: 0.1
  end: 40
  pace: 0
solver:
  method: auto
  tolerance: 1e-10
  reduction: 0.03
  max_iterations: 400
  sweeps: 4
  linear_tolerance: auto
  restart: 30
  preconditioner: block_jacobi
  freeze_limiter: stall
output:
  every: 0
checkpoint:
  every: 600
  wall_limit: 0
rewind:
  memory: 256
initial:
  n_e: 0.2 + sech(y/w)^2
  n_i: 0.2 + sech(y/w)^2
  T_e: 1/12
  T_i: 5/12
  uz_e: sech(y/w)^2 / (6*w*n_e)
  uz_i: -5*sech(y/w)^2 / (6*w*n_i)
  Bx: tanh(y/w) - 0.1*k*cos(k*x)*sin(k*y)
  By: 0.1*k*sin(k*x)*cos(k*y)
boundaries:
  ymin: wall
  ymax: wall
diagnostics:
  reconnected_flux:
    flux_across: [[-12.8, 0], [12.8, 0]]
schedule:
- time: 0.1
  set:
    space.flux: hllc
