# An unstable plant whose state limits are its largest control invariant set.
# Numbers from Holaza, Takacs, Kvasnica and Di Cairano, MERL report TR2014-087.
model:
  A: [[0.9539, -0.3440], [-0.4833, -0.5325]]
  B: [[-0.4817], [-0.5918]]
cost: { Q: 1, R: 2, P: zero }
horizon: { prediction: 20, constraints: 1 }
constraints:
  u: { min: -0.5, max: 0.5 }
  x: { min: -10, max: 10, A: [[-0.97741, 0.21135], [0.97741, -0.21135]], b: [2.9599, 2.9599] }
