# The double integrator, over a needlessly wide domain.
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
cost: { Q: 1, R: 10 }
horizon: 10
constraints:
  u: { min: -2, max: 2 }
  terminal: invariant
domain: { min: -1000000, max: 1000000 }
