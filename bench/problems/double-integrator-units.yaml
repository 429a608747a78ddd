# The double integrator, in badly matched units.
model:
  A: [[1, 500000], [0, 1]]
  B: [[1.25], [0.000005]]
cost: { Q: [0.000001, 1000000], R: 0.001 }
horizon: 10
constraints:
  u: { min: -200, max: 200 }
  terminal: invariant
