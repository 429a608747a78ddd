# A double integrator in the delta form, (x+ - x) / T = A x + B u, sampled every nanosecond.
model:
  time: delta
  sampleTime: 1e-9
  A: [[0, 1], [0, 0]]
  B: [[5e-10], [1]]
cost: { Q: 1, R: 1 }
horizon: 2
constraints:
  u: { min: -1, max: 1 }
domain: { min: -5, max: 5 }
