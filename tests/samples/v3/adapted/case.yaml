version: 1
title: Sod's shock tube
about: A membrane between two gases bursts. A shock runs into the thin one, the border follows it, and a smooth
  wave runs back into the dense one.
constants:
  c: sqrt(1.4)
  speed: 0.927453
  tail: -0.070273
  shock: 1.752156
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
  limiter: barth
  limiter_k: 5
  limiter_length: 1
  gradient: least_squares
time:
  mode: unsteady
  scheme: rk3
  cfl: 0.4
  dt: auto
  tolerance: 0
  min_dt: 0
  end: 0.2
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
  levels: 2
  tolerance: 0.005
  max_cells: auto
  every: 2
output:
  every: 0
  polynomial: no
checkpoint:
  every: 600
  wall_limit: 0
rewind:
  memory: auto
initial:
  rho: 'x < 0.5 ? 1 : 0.125'
  p: 'x < 0.5 ? 1 : 0.1'
boundaries:
  default: outflow
exact:
schedule:
- time: 0.001
  refine:
    at: [0.1]
    radius: 0
