# Numbers from Bemporad, Morari, Dua and Pistikopoulos, Automatica 38 (2002).
model:
  A: [[0.7326, -0.0861], [0.1722, 0.9909]]
  B: [[0.0609], [0.0064]]
cost: { Q: 1, R: 0.01, P: lyapunov }
horizon: 2
constraints:
  u: { min: -2, max: 2 }
domain: { min: -10, max: 10 }
