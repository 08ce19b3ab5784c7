version: 1
title: Whistler wave
about: A corkscrew of magnetic field travels at a slant through a uniform plasma.
constants:
  c: 10
  me: 1/256
  eta: 0.1
  w: 5.43173603929302
  period: 2*pi/w
  k: sqrt(5)
  Ve: (w/k) / (1 - me*w)
  Vi: (w/k) / (1 + w)
mesh:
  shape: quad
  jitter: 0
  cells: [16, 8]
  min: [-3.141592653589793, -1.5707963267948966]
  max: [3.141592653589793, 1.5707963267948966]
  periodic: [x, y]
model:
  type: plasma
  c: 10
  b_cleaning: 1
  e_cleaning: 1
  kPsi: 0
  kPhi: auto
  species:
    e:
      mass: 0.00390625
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
  b_dissipation: 0.1
  e_dissipation: 1
  p_dissipation: 1
time:
  scheme: bdf2
  cfl: 0.94
  dt: auto
  end: 0.03
  pace: 0
solver:
  method: auto
  tolerance: auto
  reduction: 0.03
  max_iterations: 400
  sweeps: 4
  freeze_limiter: stall
output:
  every: 0.11567545369891333
initial:
  n_e: 1
  n_i: 1
  T_e: 0.025
  T_i: 0.025
  Bx: (1 - 2*eta*cos(x + 2*y + w*t)) / k
  By: (2 + eta*cos(x + 2*y + w*t)) / k
  Bz: eta*sin(x + 2*y + w*t)
  Ex: 2*w/k^2 * Bz
  Ey: -w/k^2 * Bz
  Ez: w * (By - 2/k)
  ux_e: Ve*(Bx - 1/k)
  uy_e: Ve*(By - 2/k)
  uz_e: Ve*Bz
  ux_i: Vi*(Bx - 1/k)
  uy_i: Vi*(By - 2/k)
  uz_i: Vi*Bz
exact:
  n_e: 1
  n_i: 1
  T_e: 0.025
  T_i: 0.025
  Bx: (1 - 2*eta*cos(x + 2*y + w*t)) / k
  By: (2 + eta*cos(x + 2*y + w*t)) / k
  Bz: eta*sin(x + 2*y + w*t)
  Ex: 2*w/k^2 * Bz
  Ey: -w/k^2 * Bz
  Ez: w * (By - 2/k)
  ux_e: Ve*(Bx - 1/k)
  uy_e: Ve*(By - 2/k)
  uz_e: Ve*Bz
  ux_i: Vi*(Bx - 1/k)
  uy_i: Vi*(By - 2/k)
  uz_i: Vi*Bz
