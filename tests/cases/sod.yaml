title: Sod's shock tube
mesh: {cells: [400]}
model:
  c: 1
  species: {g: {mass: 1, charge: 0, gamma: 1.4}}
initial:
  rho_g: "x < 0.5 ? 1 : 0.125"
  p_g: "x < 0.5 ? 1 : 0.1"
boundaries: {xmin: outflow, xmax: outflow}
space: {limiter: barth}
time: {cfl: 1.5, end: 0.2}
