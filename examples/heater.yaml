# A slow heater with three samples of dead time, as a transfer function.
model: { numerator: [0.025350], denominator: [1, -0.971833, 0, 0, 0], time: discrete, sampleTime: 5 }
tracking: true
offsetFree: true
cost: { Q: 1, R: 0.01 }
horizon: { prediction: 40, control: 2 }
constraints:
  u: { min: 0, max: 100 }
domain:
  reference: { min: 0, max: 60 }
  x: { min: -1000, max: 4500 }
  offset: { min: -40, max: 40 }
