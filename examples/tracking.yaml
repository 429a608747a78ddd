# Two outputs follow a reference. The law's parameter is [x, previous u, reference].
# Numbers from Bemporad, Morari, Dua and Pistikopoulos, Automatica 38 (2002), example 7.2.
model:
  time: continuous
  sampleTime: 2
  A: [[-0.01, 0], [0, -0.01]]
  B: [[0.4, -0.5], [-0.3, 0.4]]
tracking: true
cost: { Q: 1, R: 0.1 }
horizon: { prediction: 20, control: 1 }
constraints:
  u: { min: -1, max: 1 }
domain: { min: [-2, -2, -1, -1, -1, -1], max: [2, 2, 1, 1, 1, 1] }
