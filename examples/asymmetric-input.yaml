# Numbers from Bemporad and Filippi, "Suboptimal Explicit Receding Horizon Control via Approximate Multiparametric
# Quadratic Programming".
model:
  A: [[1, 0], [1, 1]]
  B: [[1], [0.5]]
cost: { Q: 1, R: 0.01 }
horizon: 6
constraints:
  u: { min: -1, max: 2 }
  x: { min: -100, max: 100 }
  terminal: invariant
