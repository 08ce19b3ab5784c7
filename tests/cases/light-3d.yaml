title: Light along the diagonal of a cube
constants: {k: 2*pi, w: sqrt(3)*k}
mesh: {cells: [8, 8, 8], periodic: [x, y, z]}
model: {c: 1}
initial: &exact
  Ey: cos(k*(x + y + z) - w*t)/sqrt(2)
  Ex: -Ey
  Bx: -Ey/sqrt(3)
  By: Bx
  Bz: -2*Bx
exact: *exact
space: {limiter: none}
time: {cfl: 0.5, end: pi/w}
