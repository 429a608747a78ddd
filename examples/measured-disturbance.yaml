# A second force is measured, and assumed to stay as it is. The law's parameter is [x, that force].
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
measured: { B: [[0.125], [0.5]] }
cost: { Q: 1, R: 0.1 }
horizon: 4
constraints:
  u: { min: -1, max: 1 }
domain:
  x: { min: -5, max: 5 }
  measured: { min: -0.5, max: 0.5 }
