# A plant that turns one way or the other. Polylaw finds a terminal cost and a terminal set that make its loop stable.
model:
  modes:
    - { A: [[0.4, 0.6928], [-0.6928, 0.4]], B: [[0], [1]], region: { min: [0, null] } }
    - { A: [[0.4, -0.6928], [0.6928, 0.4]], B: [[0], [1]], region: { max: [0, null] } }
cost: { norm: inf, Q: 1, R: 1, P: auto }
horizon: 3
constraints:
  u: { min: -1, max: 1 }
  x: { min: -10, max: 10 }
  terminal: invariant
