title: A supersonic stream and a light wave pass through
mesh: {cells: [32]}
model:
  c: 1
  species: {g: {mass: 1, charge: 0}}
initial: &exact
  rho_g: 1 + 0.2*sin(3*(x - 2*t))
  p_g: 0.5
  ux_g: 2
  Ey: sin(3*(x - t))
  Bz: Ey
exact: *exact
boundaries:
  xmin: {type: inflow, rho_g: 1 + 0.2*sin(3*(x - 2*t)), p_g: 0.5, ux_g: 2, Ey: sin(3*(x - t)), Bz: Ey}
  xmax: outflow
space: {limiter: none}
time: {cfl: 1, end: 1.5}
