title: Couette flow between isothermal walls
constants: {mu: 0.5, kap: 0.8, U: 0.7}
mesh: {cells: [4, 8], periodic: [x]}
model:
  c: 1
  species: {g: {mass: 1, charge: 0, viscosity: mu, conductivity: kap}}
initial: {n_g: 1, T_g: 1}
boundaries:
  ymin: {type: no_slip, T_g: 1}
  ymax: {type: no_slip, T_g: 1, ux_g: U}
fields: {warming: T_g - 1}
exact: {ux_g: U*y, warming: mu*U^2*y*(1 - y)/(2*kap)}
space: {limiter: none}
time: {dt: 0.25, end: 8}
