title: GEM in SI units, in the Earth's tail
constants: {B0: 6e-9, n0: 1e7, vA: B0/sqrt(mu0*n0*mp), di: vA*mp/(qe*B0), T0: mp*vA^2/kB, k: pi/(12.8*di), w: di/2}
mesh: {cells: [32, 16], min: [-12.8*di, -6.4*di], max: [12.8*di, 6.4*di], periodic: [x]}
model:
  units: si
  reference_field: B0
  reference_density: n0
  c: 10*vA
  species:
    e: {mass: mp/25, charge: -qe}
    i: {mass: mp, charge: qe, viscosity: 0.02*n0*mp*vA*di, conductivity: 0.03*n0*kB*vA*di, force_x: 0.01*n0*mp*vA^2/di}
  collisions: {e: {i: 0.04*mp*vA/(n0*di)}}
initial:
  n_e: n0*(0.2 + sech(y/w)^2)
  n_i: n_e
  T_e: T0/12
  p_i: n_i*kB*T0*5/12
  uz_e: vA*n0*sech(y/w)^2/(3*n_e)
  uz_i: -5*uz_e
  Bx: B0*(tanh(y/w) - 0.1*k*di*cos(k*x)*sin(k*y))
  By: B0*0.1*k*di*sin(k*x)*cos(k*y)
boundaries: {default: wall}
time: {dt: 0.1*di/vA, end: 40*di/vA}
diagnostics:
  reconnected_flux: {flux_across: [[-12.8*di, 0], [12.8*di, 0]]}
