# The circularly polarised wave of Alonso Asensio et al. (2019). It solves the nonlinear equations exactly.
version: 1
title: Whistler wave
about: >-
  A corkscrew of magnetic field travels at a slant through a plasma. Lightning sends such waves out into space, and a radio
  hears them come back as falling whistles.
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
space: {flux: ausm, limiter: venkat, b_dissipation: 1/c}
time: {scheme: bdf2, cfl: 0.94, end: period}    # about 500 steps a period on 64 x 32
output: {every: period/10}
view:
  field: Bz
  show: [lines, tracers]
  pace: 0.4
  end: 20*period
  group: Waves and shocks
  tour: 9
  moment: 0.5
  captions:
    - {text: A corkscrew of magnetic field travels at a slant through a plasma.}
