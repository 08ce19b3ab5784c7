# Hartmann flow with the Hall effect, between conducting walls, at a Hartmann number of 5. `exact` is the steady flow
# for a weak force: uz - i uy = f (1 - cosh(L x)/cosh(L))/(mu L^2), with L^2 = 1/(drag mu (1 - i/drag)).
version: 1
title: Hartmann flow
about: >-
  A conducting fluid is pushed along a channel, across a magnetic field. The field acts as a brake, so the flow is flat
  but for thin layers at the walls, and is turned partly aside. Pumps for liquid metal work so.
constants:
  drag: 2
  mu: 0.02
  f: 0.001
  size: 1/sqrt(mu*sqrt(drag^2 + 1))       # L = a + i b
  a: size*cos(atan(1/drag)/2)
  b: size*sin(atan(1/drag)/2)
  Pr: f*drag                              # f/(mu L^2) = Pr + i Pi
  Pi: -f
  Cr: cosh(a)*cos(b)                      # cosh(L)
  Ci: sinh(a)*sin(b)
  Qr: (Pr*Cr + Pi*Ci)/(Cr^2 + Ci^2)       # their quotient
  Qi: (Pi*Cr - Pr*Ci)/(Cr^2 + Ci^2)
mesh: {cells: [64], min: [-1], max: [1]}
model:
  c: 10
  species:
    e: {mass: 1/25, charge: -1}
    i: {mass: 1, charge: 1, viscosity: mu, force_z: f}
  collisions: {e: {i: drag}}
initial: {n_e: 1, n_i: 1, T_e: 0.1, T_i: 0.1}
background: {Bx: 1}
boundaries: {default: no_slip}
exact:
  uz_i: Pr - Qr*cosh(a*x)*cos(b*x) + Qi*sinh(a*x)*sin(b*x)
  uy_i: Qr*sinh(a*x)*sin(b*x) + Qi*cosh(a*x)*cos(b*x) - Pi
space: {limiter: none}
time: {dt: 0.1, end: 40}
output: {every: 2}
diagnostics:
  mean_flow: {mean: uz_i}
view:
  group: Waves and shocks
  moment: 40
  captions:
    - {text: "A fluid is pushed along a channel, across a magnetic field that brakes it."}
