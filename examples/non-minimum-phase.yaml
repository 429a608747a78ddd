# Numbers from Bemporad and Filippi, "Suboptimal Explicit Receding Horizon Control via Approximate Multiparametric
# Quadratic Programming".
model:
  A: [[0.7969, -0.2247], [0.1798, 0.9767]]
  B: [[0.1271], [0.0132]]
cost: { Q: 1, R: 0.1, P: lyapunov }
horizon: 6
constraints:
  u: { min: -1, max: 1 }
domain: { min: -2, max: 2 }
