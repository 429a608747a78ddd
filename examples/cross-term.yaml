# The cost is (position + u)^2 + speed^2 + u^2.
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
cost: { Q: 1, R: 2, S: [[1], [0]] }
horizon: 5
constraints:
  u: { min: -1, max: 1 }
  terminal: invariant
