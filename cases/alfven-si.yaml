# A circularly polarised Alfven wave in the upper ionosphere's field, in SI, with the true masses and the true speed of
# light. It solves the nonlinear equations exactly. At this wavelength a step is 260 000 radians of the plasma
# oscillation, and light crosses 88 cells in it.
version: 1
title: An Alfven wave, in real units
about: >-
  A magnetic field line, loaded with plasma, is twirled like a skipping rope. Waves like this one carry the energy of
  the northern lights down from space.
constants:
  L: 1e6                    # wavelength, in metres
  B0: 5e-5
  n0: 1e12
  a: 0.1                    # amplitude over B0
  k: 2*pi/L
  kv2: k^2*B0^2/(mu0*n0*(mp + me))
  Wi: qe*B0/mp
  We: qe*B0/me
  # The frequency is the root of inertia w^2 + hall w = kv2, but for terms in (w/c0 k)^2 times w/Wi.
  inertia: 1 + kv2/(Wi*We) + kv2/(k*c0)^2
  hall: kv2*(1/Wi - 1/We)
  w: (sqrt(hall^2 + 4*inertia*kv2) - hall)/(2*inertia)
  Vi: -w/k/(1 - w/Wi)/B0    # each species' velocity over the wave's field
  Ve: -w/k/(1 + w/We)/B0
mesh: {cells: [64], max: [L], periodic: [x]}
model:
  units: si
  species:
    e: {mass: me, charge: -qe}
    i: {mass: mp, charge: qe}
initial: &wave
  n_e: n0
  n_i: n0
  T_e: 10*eV
  T_i: 10*eV
  Bx: B0
  By: a*B0*cos(k*x - w*t)
  Bz: a*B0*sin(k*x - w*t)
  Ey: w/k*Bz
  Ez: -w/k*By
  uy_i: Vi*By
  uz_i: Vi*Bz
  uy_e: Ve*By
  uz_e: Ve*Bz
exact: *wave
time: {dt: 2*pi/w/200, end: 2*pi/w}
output: {every: 2*pi/w/20}
view:
  group: Waves and shocks
