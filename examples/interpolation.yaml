# A double integrator with a cheap input, whose LQR keeps its limits only near the origin.
# Numbers from Nguyen, Lazar and Spinu, "Interpolation of Polytopic Control Lyapunov Functions for Discrete-Time Linear
# Systems".
model:
  A: [[1, 1], [0, 1]]
  B: [[0.5], [1]]
cost: { Q: 1, R: 0.01 }
horizon: 8
constraints:
  u: { min: -1, max: 1 }
  x: { min: -8, max: 8 }
