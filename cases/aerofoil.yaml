# NACA0012 without viscosity. The grid limits of three codes are CL 0.348 to 0.356 and CD 0.0225 to 0.0227 (Vassberg and
# Jameson 2010). Run it with --view --hold, and change freestream.angle or freestream.mach.
version: 1
title: A shock wave on a wing
about: >-
  At an airliner's speed, the air over a wing outruns sound, and a shock wave brings it back. Tilt the wing or change the
  speed, and watch the shock move.
mesh: {file: aerofoil.msh.gz}
model: {type: gas}
freestream: {mach: 0.8, angle: 1.25}
boundaries: {wing: slip, far: far_field}
time: {mode: steady}
view:
  show: [tracers, wind]
  group: Air
  tour: 3
  captions:
    - {text: "Over the wing, the air outruns sound."}
    - {when: step > 25, text: "A shock wave brings it back. Tilt the wing, and watch the shock move."}
