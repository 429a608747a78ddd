# The force can change by only 0.5 a step. The law's parameter is [x, previous u].
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
cost: { Q: 1, R: 1 }
horizon: 5
constraints:
  u: { min: -1, max: 1 }
  du: { min: -0.5, max: 0.5 }
  x: { min: -5, max: 5 }
  terminal: invariant
