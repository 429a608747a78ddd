# A plant that turns one way or the other, by the sign of its first state.
# Numbers from Genuit, Lu and Heemels, "Approximation of explicit model predictive control using regular piecewise
# affine functions".
model:
  modes:
    - { A: [[0.4, 0.6928], [-0.6928, 0.4]], B: [[0], [1]], region: { A: [[-1, 0]], b: [0] } }
    - { A: [[0.4, -0.6928], [0.6928, 0.4]], B: [[0], [1]], region: { A: [[1, 0]], b: [0] } }
cost: { norm: inf, Q: 1, R: 1, P: [[8.8933, 0.0265], [0.1588, 14.2315]] }
horizon: 7
constraints:
  u: { min: -1, max: 1 }
  x: { min: -10, max: 10 }
  terminal:
    A: [[8.8933, 0.0265], [0.1588, 14.2315], [-8.8933, -0.0265], [-0.1588, -14.2315]]
    b: [13.3, 13.3, 13.3, 13.3]
