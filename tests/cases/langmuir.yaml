title: Langmuir wave
constants:
  E0: 1e-4
  w: 5.138239625178
  de: -25*E0/(w^2 - 25*0.01*5/3)
  di: E0/(w^2 - 0.01*5/3)
mesh: {cells: [32], max: [2*pi], periodic: [x]}
model:
  c: 1
  kPhi: 10
  species: {e: {mass: 1/25, charge: -1}, i: {mass: 1, charge: 1}}
initial: &exact
  Ex: E0*sin(x - w*t)
  n_e: 1 + de*cos(x - w*t)
  n_i: 1 + di*cos(x - w*t)
  ux_e: w*(n_e - 1)
  ux_i: w*(n_i - 1)
  T_e: 0.01*(1 + 2/3*(n_e - 1))
  T_i: 0.01*(1 + 2/3*(n_i - 1))
exact: *exact
space: {b_dissipation: 1}
time: {dt: 2*pi/w/2000, end: 2*pi/w}
