constants: {gamma: 1.4, r0: 'pow(e, -1)'}
mesh: {cells: [3, 2]}
model: {type: gas}
initial:
  rho: "0.2 < x <= 0.6 and y > 0 or x == y ? gamma : gamma(1.5)"
  p: 2 + besselj(2, hypot(x, y)/r0) + besseli(1, x)*besselk(0, 1 + y) + mod(-x, 0.3) + x % 2
  ux: np.where((x < 1) & (y ~= 0), ceil(x).^2, clamp(y, 0, 1))
scales: {rho: 2}
boundaries: {Default: slip}
schedule:
  - {time: 0, SET: {Time.Cfl: 1, solver.method: newton}, checkpoint: yes}
  - {time: 1, remesh: {how: refine}}
