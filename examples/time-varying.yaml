# A move that ends at rest after just six steps. The law's parameter is [x, step].
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
timeVarying: true
cost: { Q: 0, R: 1, P: zero }
horizon: 6
constraints:
  u: { min: -2, max: 2 }
  terminal: { min: -0.01, max: 0.01 }
domain: { min: -10, max: 10 }
