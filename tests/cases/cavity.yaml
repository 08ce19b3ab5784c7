title: The lowest mode of a square cavity
constants: {w: sqrt(2)*pi}
mesh: {cells: [16, 16]}
model: {c: 1}
initial: &exact
  Ez: sin(pi*x)*sin(pi*y)*cos(w*t)
  Bx: -pi/w*sin(pi*x)*cos(pi*y)*sin(w*t)
  By: pi/w*cos(pi*x)*sin(pi*y)*sin(w*t)
exact: *exact
boundaries: {xmin: wall, xmax: wall, ymin: wall, ymax: wall}
space: {limiter: none}
time: {cfl: 0.5, end: 1.125*2*pi/w}
