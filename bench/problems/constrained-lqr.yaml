# Numbers from Bemporad, Morari, Dua and Pistikopoulos, Automatica 38 (2002).
model:
  A: [[1, 1], [0, 1]]
  B: [[0], [1]]
cost: { Q: [1, 0], R: 0.1 }
horizon: 6
constraints:
  u: { min: -1, max: 1 }
domain: { min: -1000, max: 1000 }
