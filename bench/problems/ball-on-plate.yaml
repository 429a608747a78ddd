# Four states whose limits differ widely.
model:
  time: continuous
  sampleTime: 0.2
  A: [[0, 1, 0, 0], [0, 0, 9.81, 0], [0, 0, 0, 1], [0, 0, 0, -1]]
  B: [[0], [0], [0], [1]]
cost: { Q: [1, 0.1, 0.5, 0.1], R: 1, P: zero }
horizon: 4
constraints:
  u: { min: -0.2618, max: 0.2618 }
  x: { min: [-10, -10, -0.1745, -0.1745], max: [10, 10, 0.1745, 0.1745] }
