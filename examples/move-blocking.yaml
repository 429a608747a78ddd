# Four moves span twelve steps.
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
cost: { Q: 1, R: 1 }
horizon: { prediction: 12, blocks: [1, 2, 3, 6] }
constraints:
  u: { min: -1, max: 1 }
domain: { min: -10, max: 10 }
