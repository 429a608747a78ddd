# The force that is available changes from step to step. The law's parameter is [x, the largest force].
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
cost: { Q: 1, R: 1 }
horizon: 4
constraints:
  u: { min: -1, max: parameter }
domain:
  x: { min: -5, max: 5 }
  bounds: { min: 0, max: 2 }
