# A motion axis with bounds on its speed, its acceleration and its jerk.
model:
  A: [0 1 0; 0 0 1; 0 0 0]
  B: [0; 0; 1]
  C: [1 0 0]
  time: continuous
  sampleTime: 1
tracking: true
cost: { Q: 1e4, R: 1e-4, P: 1e8 }
horizon: 10
constraints:
  u: { min: -1, max: 1 }
  x: { min: [null, -1, -1], max: [null, 1, 1] }
domain:
  x: { min: [-5, -1, -1], max: [5, 1, 1] }
  reference: { min: -5, max: 5 }
