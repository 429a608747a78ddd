# A step-down converter, switched at 100 kHz, holds about 5 V from a supply of 12 V. An observer estimates the load,
# and the bound on the current is soft.
model:
  time: continuous
  sampleTime: 10e-6
  A: [-0.05/47e-6, -1/47e-6; 1/100e-6, -1/(2.5*100e-6)]
  B: [12/47e-6; 0]
  C: eye(2)
names: { x: [current, voltage], u: [duty], y: [current, voltage] }
units: { x: [A, V], u: ["1"], y: [A, V] }
tracking: true
offsetFree: { B: "[12/47e-6, 0; 0, -1/100e-6]", Q: [1e-4, 1e-5, 1e-5, 1e-2], R: [1e-3, 1e-4] }
cost: { Q: [0, 1], R: 1 }
horizon: { prediction: 10, control: 3 }
constraints:
  u: { min: 0, max: 1 }
  x: { min: [-1, null], max: [4, null], soft: 1000 }
domain:
  x: { min: [-6, -1], max: [10, 9] }
  reference: { min: [-0.1, 4.5], max: [0.1, 5.5] }
  offset: { min: [-0.2, -4], max: [0.2, 5] }
