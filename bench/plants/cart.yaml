# A cart that balances a pendulum, and follows a position. Numbers from Daniel Arnström's LinearMPC.jl.
model:
  A: [0 1 0 0; 0 -10 9.81 0; 0 0 0 1; 0 -20 39.24 0]
  B: [0; 100; 0; 200]
  C: [1 0 0 0; 0 0 1 0]
  time: continuous
  sampleTime: 0.01
tracking: true
cost: { Q: [1.44, 1], R: 1 }
horizon: { prediction: 50, control: 5 }
constraints:
  u: { min: -2, max: 2 }
domain:
  x: { min: -20, max: 20 }
  reference: { min: [-10, -0.1], max: [10, 0.1] }
