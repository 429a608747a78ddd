# A mass with a limited force, sampled quickly.
# Example 2 of Johansen, Petersen and Slupphaug, "Explicit Sub-optimal Linear Quadratic Regulation with State and Input
# Constraints".
model:
  A: [[1, 0.05], [0, 1]]
  B: [[0.0025], [0.05]]
cost: { Q: [1, 0], R: 0.1 }
horizon: 8
constraints:
  u: { min: -1, max: 1 }
domain: { min: -4, max: 4 }
