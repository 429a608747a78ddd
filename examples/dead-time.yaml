# A heater in a room at 21 degrees. Its sensor lags by 17 s, which is 3.4 samples. The rest of the domain is derived.
model:
  numerator: [0.9]
  denominator: [175, 1]
  delay: 17
  time: continuous
  sampleTime: 5
  operatingPoint: { y: [21] }
tracking: true
offsetFree: true
cost: { Q: 1, R: 0.01 }
horizon: { prediction: 40, control: 2 }
constraints:
  u: { min: 0, max: 100 }
domain:
  reference: { min: 21, max: 80 }
