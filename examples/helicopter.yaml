# A laboratory helicopter with two motors, and soft constraints on two of its rates.
# Plant from Johansen, Petersen and Slupphaug, "Explicit Sub-optimal Linear Quadratic Regulation with State and Input
# Constraints".
model:
  A:
    [
      [1, 0, 0.01, 0, 0, 0],
      [0, 1, 0, 0.01, 0, 0],
      [0, 0, 1, 0, 0, 0],
      [0, 0, 0, 1, 0, 0],
      [0.01, 0, 0, 0, 1, 0],
      [0, 0.01, 0, 0, 0, 1],
    ]
  B: [[0, 0], [0.0001, -0.0001], [0.0019, 0.0019], [0.0132, -0.0132], [0, 0], [0, 0]]
  C: [[0, 0, 1, 0, 0, 0], [0, 0, 0, 1, 0, 0]]
cost: { Q: [100, 20, 40, 8, 1, 0.5], R: 1 }
horizon: 3
constraints:
  u: { min: -1, max: 3 }
  y: { min: [-0.25, -0.6], max: [0.25, 0.6], soft: 100000 }
domain: { min: [-0.5, -0.5, -0.4, -0.8, -1, -1], max: [0.5, 0.5, 0.4, 0.8, 1, 1] }
