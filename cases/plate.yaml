# The turbulent flat plate of NASA's Turbulence Modeling Resource, on a mesh of our own. Its finest grid gives
# Cf(0.97) = 0.002706 and CD = 0.002860.
version: 1
title: A turbulent boundary layer
about: >-
  Air sticks to a flat plate, and the thin, churning layer in which it slows down grows along it. That layer is most of
  an aircraft's drag.
mesh: {file: plate.msh.gz}
model: {type: gas, units: si, equations: spalart_allmaras}
freestream: {mach: 0.2, reynolds: 5e6, temperature: 300}
reference: {area: 2}
boundaries: {inlet: inlet, outlet: outlet, ahead: symmetry, plate: no_slip}
space: {limiter: none}
time: {mode: steady}
view:
  field: eddy_ratio
  show: tracers
  zoom: 10
  centre: [1.6, 0]
  group: Air
