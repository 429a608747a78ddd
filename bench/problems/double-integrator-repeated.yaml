# The double integrator, with rows that repeat.
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
cost: { Q: 1, R: 10 }
horizon: 10
constraints:
  u: { min: -2, max: 2, A: [[3], [-0.5], [0]], b: [6, 1, 1] }
  terminal: invariant
