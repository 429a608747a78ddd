# The double integrator, over 50 steps.
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
cost: { Q: 1, R: 10 }
horizon: 50
constraints:
  u: { min: -2, max: 2 }
  terminal: invariant
