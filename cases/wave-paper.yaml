# The circularly polarised wave of Alonso Asensio et al. (2019), at their settings: five periods, and no damping of Phi.
version: 1
title: Whistler wave, as published
about: >-
  A corkscrew of magnetic field goes five times round a box. Its shape is known exactly, so the solver's error shows as a
  slowly growing lag.
constants:
  c: 10
  me: 1/256
  eta: 0.1                  # amplitude
  w: 5.43173603929302       # whistler root of 5 c^2 - w^2 + c^2 w/(me w - 1) + c^2 w/(w + 1) = 0
                            # (for c = 1000 it is 5.720420439052193)
  period: 2*pi/w
  k: sqrt(5)                # the wave vector is (1, 2, 0)
  Ve: (w/k) / (1 - me*w)    # each species' velocity over the wave's magnetic field
  Vi: (w/k) / (1 + w)
mesh:
  cells: [64, 32]
  min: [-pi, -pi/2]
  max: [pi, pi/2]
  periodic: [x, y]
model:
  type: plasma
  c: c
  gauss: potential
  kPhi: 0
  species:
    e: {mass: me, charge: -1}
    i: {mass: 1, charge: 1}
initial: &wave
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
exact: *wave
space: {flux: ausm, limiter: venkat, b_dissipation: 0.098}
time: {scheme: bdf2, dt: period/500, end: 5*period}
output: {every: period/10}
view:
  field: Bz
  show: [lines, tracers]
  group: Waves and shocks
  moment: 0.5
