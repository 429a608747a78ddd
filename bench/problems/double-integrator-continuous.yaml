# The double integrator of the examples, stated in continuous time.
model:
  time: continuous
  sampleTime: 0.5
  A: [[0, 1], [0, 0]]
  B: [[0], [1]]
cost: { Q: 1, R: 10 }
horizon: 10
constraints:
  u: { min: -2, max: 2 }
  terminal: invariant
