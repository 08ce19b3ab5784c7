title: A magnetised blob drifts through a periodic box
constants: {x0: 0.5, y0: 0.5}
mesh: {cells: [16, 16], periodic: [x, y]}
model:
  c: 5
  species:
    e: {mass: 1/25, charge: -5}
    i: {mass: 1, charge: 5}
initial:
  n_e: 1 + exp(-8*(sin(pi*(x - x0))^2 + sin(pi*(y - y0))^2))/2
  n_i: n_e
  T_e: 0.3/n_e
  T_i: T_e
  ux_e: 1
  ux_i: 1
  uy_e: 0.8
  uy_i: 0.8
  Bz: n_e/4
  Ex: -0.8*Bz
  Ey: Bz
time: {dt: 0.01, end: 0.3}
