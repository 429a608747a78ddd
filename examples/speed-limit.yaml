# A mass with a limited force, and a soft limit on its speed.
# Example 1 of Johansen, Petersen and Slupphaug, "Explicit Sub-optimal Linear Quadratic Regulation with State and Input
# Constraints".
model:
  A: [[1, 0.05], [0, 1]]
  B: [[0.0025], [0.05]]
  C: [[0, 1]]
cost: { Q: [1, 0], R: 1 }
horizon: 1
constraints:
  u: { min: -1, max: 1 }
  y: { min: -0.5, max: 0.5, soft: 1000000 }
domain: { min: [-3, -1], max: [3, 1] }
