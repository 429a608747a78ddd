# The position follows a reference that is known three steps ahead.
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
  C: [[1, 0]]
tracking: { preview: 3 }
cost: { Q: 1, R: 0.5 }
horizon: { prediction: 8, control: 3 }
constraints:
  u: { min: -1, max: 1 }
domain:
  x: { min: -10, max: 10 }
  reference: { min: -5, max: 5 }
