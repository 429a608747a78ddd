# A lightly damped plant in continuous time, with a limit on its second state.
# Example 1 of Bayat and Johansen, "Multi-Resolution Explicit Model Predictive Control: Delta-Model Formulation and
# Approximation".
model:
  time: continuous
  sampleTime: 0.01
  A: [[-0.5, 1], [-1.01, -0.2]]
  B: [[-1], [1.01]]
  C: [[0, 1]]
cost: { Q: 1, R: 0.1 }
horizon: 21
constraints:
  u: { min: -1, max: 1 }
  y: { min: -1, max: 1 }
  terminal: invariant
