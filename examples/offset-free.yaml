# A heater with two lags holds a temperature against a load that it cannot measure.
model:
  time: continuous
  sampleTime: 1
  A: [[-0.5, 0], [0.2, -0.2]]
  B: [[0.5], [0]]
  C: [[0, 1]]
tracking: true
offsetFree: true
cost: { Q: 1, R: 0.1 }
horizon: { prediction: 15, control: 2 }
constraints:
  u: { min: 0, max: 3 }
domain:
  x: { min: -5, max: 5 }
  reference: { min: 0, max: 2 }
  offset: { min: -3, max: 3 }
