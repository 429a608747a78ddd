# An unstable rotation, under a cost that is a sum of infinity norms.
# Numbers from Lu, Heemels and Bemporad, "Synthesis of low-complexity stabilizing piecewise affine controllers".
model:
  A: [[1.1, -0.6928], [0.6928, 1.1]]
  B: [[0], [1]]
cost: { norm: inf, Q: 1, R: 0.1, P: [[5.9079, 1.6418], [-9.7313, 6.8375]] }
horizon: 3
constraints:
  u: { min: -1, max: 1 }
  x: { min: -10, max: 10 }
  terminal:
    A: [[5.9079, 1.6418], [-9.7313, 6.8375], [-5.9079, -1.6418], [9.7313, -6.8375]]
    b: [1.9441, 1.9441, 1.9441, 1.9441]
