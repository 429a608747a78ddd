# An inverted pendulum on a cart: an unstable plant in continuous time. The states are the cart's position and speed,
# and the pendulum's angle and its rate.
# Numbers from Holaza, Takacs, Kvasnica and Di Cairano, MERL report TR2014-087.
model:
  time: continuous
  sampleTime: 0.1
  A: [[0, 1, 0, 0], [0, -0.182, 2.673, 0], [0, 0, 0, 1], [0, -0.455, 31.182, 0]]
  B: [[0], [1.818], [0], [4.546]]
cost: { Q: [10, 1, 10, 1], R: 0.1 }
horizon: 8
constraints:
  u: { min: -1, max: 1 }
  x: { min: [-1, -1.5, -0.35, -1], max: [1, 1.5, 0.35, 1] }
  terminal: invariant
