# Two inflows set a tank's level and temperature. The numbers are from the manual of ModelPredictiveControl.jl, by Francis Gagnon.
model:
  numerator: [[[1.9], [1.9]], [[-0.74], [0.74]]]
  denominator: [[[18, 1], [18, 1]], [[8, 1], [8, 1]]]
  time: continuous
  sampleTime: 2
  operatingPoint: { u: [20, 20], y: [50, 30] }
tracking: true
offsetFree: true
cost: { Q: 1, R: 0.1, P: 1 }
horizon: { prediction: 15, control: 2 }
constraints:
  u: { min: 12, max: 40 }
  y: { min: [45, null], soft: 100000 }
domain:
  reference: { min: [45, 25], max: [55, 40] }
