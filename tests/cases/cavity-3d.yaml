title: A mode of a cubic cavity
constants: {w: sqrt(3)*pi}
mesh: {cells: [8, 8, 8]}
model: {c: 1}
initial: &exact
  Ex: cos(pi*x)*sin(pi*y)*sin(pi*z)*cos(w*t)
  Ey: -sin(pi*x)*cos(pi*y)*sin(pi*z)*cos(w*t)
  Bx: -pi/w*sin(pi*x)*cos(pi*y)*cos(pi*z)*sin(w*t)
  By: -pi/w*cos(pi*x)*sin(pi*y)*cos(pi*z)*sin(w*t)
  Bz: 2*pi/w*cos(pi*x)*cos(pi*y)*sin(pi*z)*sin(w*t)
exact: *exact
boundaries: {default: wall}
space: {limiter: none}
time: {cfl: 0.5, end: 0.375*2*pi/w}
