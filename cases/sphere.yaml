# The inviscid sphere of Xia et al. (2014), at third order. The exact flow has no drag and makes no entropy.
# The mesh is a quarter of the space, so CD is the whole sphere's and CL means nothing.
version: 1
title: Air parts round a ball
about: >-
  With no friction, air closes behind a ball just as it parted in front, and the ball feels no drag at all. That is
  d'Alembert's paradox. The drag that is left is the solver's error.
mesh: {file: sphere.msh.gz}
model: {type: gas}
freestream: {mach: 0.5}
reference: {area: pi/16}
boundaries: {sphere: slip, symmetry: symmetry, farfield: far_field}
exact: {entropy: 0}
space: {method: rdg, limiter: none}
time: {mode: steady}
view:
  show: tracers
  slice: z=0
  camera: [-90, 72]
  group: Air
  captions:
    - {text: "With no friction, air closes behind a ball just as it parted in front."}
