# Three integrators in a chain, of which the last two are driven.
model:
  A: [[1, 0.5, 0], [0, 1, 0.5], [0, 0, 1]]
  B: [[0.125, 0], [0.5, 0.125], [0, 0.5]]
cost: { Q: 1, R: 1 }
horizon: 3
constraints:
  u: { min: -1, max: 1 }
  terminal: invariant
