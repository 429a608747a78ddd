# The plant of siso.yaml, under a linear cost.
model:
  A: [[0.7326, -0.0861], [0.1722, 0.9909]]
  B: [[0.0609], [0.0064]]
cost: { norm: inf, Q: 1, R: 0.01, P: zero }
horizon: 6
constraints:
  u: { min: -2, max: 2 }
domain: { min: -10, max: 10 }
