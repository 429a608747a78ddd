# The input reaches both constrained outputs at once, through D.
model: { A: [[1, 1], [0, 1]], B: [[1], [0.5]], C: [[1, 1], [0, 1]], D: [[1], [0.5]] }
cost: { Q: 1, R: 10, P: zero }
horizon: 4
constraints:
  u: { min: -1, max: 1 }
  y: { min: -3, max: 3 }
