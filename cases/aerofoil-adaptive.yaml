# aerofoil, whose cells are halved twice at its shocks. Its mesh is of second order, so that new nodes go on the wing:
# gmsh -2 -order 2 aerofoil.geo -o aerofoil-adaptive.msh && gzip -9nf aerofoil-adaptive.msh
version: 1
title: A shock wave, sharpened
about: >-
  Each time that the air round this wing has settled, the cells at its shock wave are divided, and the shock grows
  thinner. Tilt the wing, and the small cells follow the shock to its new place.
mesh: {file: aerofoil-adaptive.msh.gz}
model: {type: gas}
freestream: {mach: 0.8, angle: 1.25}
boundaries: {wing: slip, far: far_field}
time: {mode: steady}
adapt: {levels: 2}
view:
  show: [mesh, wind]
  group: Air
  captions:
    - {text: "Each time that the air has settled, the cells at the shock wave are divided."}
