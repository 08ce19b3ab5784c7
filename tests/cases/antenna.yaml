title: An antenna drives a cavity from rest, in a background field with a curl
constants: {w: sqrt(2)*pi}
mesh: {cells: [16, 16]}
model: {c: 1}
antenna: {Jz: -sin(pi*x)*sin(pi*y)*(2*t + w^2*t^3/3)}
background: {Bx: 2 + y^2, By: sin(3*x)}
boundaries: {default: wall}
fields: {wave_x: Bx - 2 - y^2}
exact:
  Ez: sin(pi*x)*sin(pi*y)*t^2
  wave_x: -pi*sin(pi*x)*cos(pi*y)*t^3/3
space: {limiter: none}
time: {cfl: 0.5, end: 0.5}
