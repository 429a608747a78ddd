# A step-down converter as a regulator, in deviations from 5 V.
model:
  time: continuous
  sampleTime: 10e-6
  A: [-0.05/47e-6, -1/47e-6; 1/100e-6, -1/(2.5*100e-6)]
  B: [12/47e-6; 0]
names: { x: [diL, dvC], u: [dduty] }
cost: { Q: [0.01, 1], R: 1 }
horizon: 5
constraints:
  u: { min: -0.425, max: 0.575 }
  x: { min: [-3, -5], max: [2, 2] }
  terminal: invariant
