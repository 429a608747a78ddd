# The step-down converter of examples/buck-converter.yaml, with the default observer.
model:
  time: continuous
  sampleTime: 10e-6
  A: [-1063.83 -21276.6; 10000 -4000]
  B: [255319; 0]
  C: [0 1]
names: { x: [iL, vC], u: [duty], y: [vout] }
units: { x: [A, V], u: ["1"], y: [V] }
tracking: true
offsetFree: true
cost: { Q: 1, R: 1 }
horizon: { prediction: 10, control: 3 }
constraints:
  u: { min: 0, max: 1 }
  x: { min: [-1, 0], max: [4, 7] }
domain:
  reference: { min: 4.5, max: 5.5 }
  offset: { min: -0.2, max: 0.2 }
