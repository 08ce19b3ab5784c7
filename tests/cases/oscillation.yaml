title: Uniform plasma oscillation
constants: {E0: 0.001, wp: sqrt(26)}
mesh: {cells: [3, 2], periodic: [x, y]}
model:
  c: 1
  species: {e: {mass: 1/25, charge: -1}, i: {mass: 1, charge: 1}}
initial: &exact
  n_e: 1
  n_i: 1
  T_e: 0.01
  T_i: 0.01
  Ex: E0*cos(wp*t)
  ux_e: -25*E0/wp*sin(wp*t)
  ux_i: E0/wp*sin(wp*t)
exact: *exact
space: {b_dissipation: 1}
time: {dt: 2*pi/wp/100, end: 2.125*2*pi/wp}
