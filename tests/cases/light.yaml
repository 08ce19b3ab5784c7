title: Light in a vacuum
constants: {k: 2*pi, w: sqrt(2)*k, across: 1, inplane: 0}    # the amplitudes of the two polarisations
mesh: {cells: [16, 16], periodic: [x, y]}
model: {c: 1}
initial: &exact
  Ez: across*cos(k*(x + y) - w*t)
  Bz: inplane*cos(k*(x + y) - w*t)
  Bx: Ez/sqrt(2)
  By: -Ez/sqrt(2)
  Ex: -Bz/sqrt(2)
  Ey: Bz/sqrt(2)
exact: *exact
space: {limiter: none}
time: {cfl: 0.5, end: 2*pi/w}
