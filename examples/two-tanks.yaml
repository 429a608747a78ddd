# One tank drains into another. The law is for the linearisation at a lower level of 1.2, and simulate runs the formulas.
constants: { area: 0.5, valve: 0.4, drain: 0.3 }
model:
  states: [upper, lower]
  inputs: [flow]
  rate: ["(flow - valve*sqrt(upper))/area", "(valve*sqrt(upper) - drain*sqrt(lower))/area"]
  outputs: [lower]
  sampleTime: 0.5
setpoint: [1.2]
cost: { Q: [0.1, 1], R: 0.5 }
horizon: 6
constraints:
  u: { min: 0, max: 0.6 }
  x: { min: 0.1, max: [1.0, 2] }
domain: { min: 0.1, max: [1.2, 2] }
