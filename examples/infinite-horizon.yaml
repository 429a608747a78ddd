# The constrained LQR. Numbers from Bemporad, Morari, Dua and Pistikopoulos, Automatica 38 (2002), example 7.3.
model:
  A: [[1, 1], [0, 1]]
  B: [[0], [1]]
cost: { Q: [1, 0], R: 0.1 }
horizon: infinite
constraints:
  u: { min: -1, max: 1 }
domain: { min: [-15, -4], max: [15, 4] }
