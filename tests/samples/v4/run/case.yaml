version: 1
title: Sample of version 4
seed: 3
tables:
  ramp: inputs/table_ramp.txt
mesh:
  shape: quad
  jitter: 0
  scale: 1
  cells: [6]
  min: [0]
  max: [1]
  periodic: []
model:
  type: gas
  units: normalised
  equations: euler
  gamma: 1.4
  gas_constant: 287.058
  viscosity: auto
  viscosity_law: sutherland
  sutherland: 110.4
  prandtl: 0.72
  turbulent_prandtl: 0.9
freestream:
  mach: 0
  angle: 0
  sideslip: 0
  reynolds: auto
  temperature: 288.15
  pressure: 101325
  turbulence: 3
reference:
  length: 1
  area: auto
  x: auto
  y: 0
  z: 0
  up: auto
space:
  method: fv
  weno: auto
  flux: roe
  entropy_fix: 0.1
  shear_fix: 0
  limiter: venkat
  limiter_k: 5
  limiter_length: 1
  gradient: least_squares
time:
  mode: unsteady
  scheme: bdf2
  cfl: 2
  dt: 0.01
  tolerance: 0
  min_dt: 0
  end: 1
  pace: 0
solver:
  method: auto
  tolerance: auto
  reduction: 0.03
  max_iterations: 400
  linear_tolerance: auto
  restart: 30
  preconditioner: ilu
  chain_length: auto
  refactor: on_demand
  refactor_base: auto
  refactor_slope: 0
  freeze_limiter: stall
adapt:
  levels: 0
  tolerance: 0.005
  max_cells: auto
  every: 4
output:
  every: 10
  format: hdf
  precision: single
  compression: auto
  polynomial: no
  fields: [rho]
checkpoint:
  every: 600
  wall_limit: 0
rewind:
  memory: auto
initial:
  from: inputs/initial.hdf
  p: ramp(x)
  uy: random()/10
boundaries:
  default: slip
