title: Two gases share their drift and their heat
constants: {la: 1.5, nu: 1.2, si: 4/15}
mesh: {cells: [3, 2], periodic: [x, y]}
model:
  c: 1
  species: {a: {mass: 1, charge: 0}, b: {mass: 4, charge: 0}}
  collisions: {b: {a: 2}}
initial: {n_a: 1, n_b: 0.5, ux_a: 1, T_a: 2, T_b: 1}
fields: {drift: ux_a - ux_b, excess: T_a - T_b}
exact:
  drift: exp(-la*t)
  excess: exp(-nu*t) + si*(exp(-2*la*t) - exp(-nu*t))/(nu - 2*la)
time: {dt: 0.01, end: 1}
diagnostics:
  momentum: {integral: rho_a*ux_a + rho_b*ux_b}
