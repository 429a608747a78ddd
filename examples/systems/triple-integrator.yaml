# From Alessio, Lazar, Bemporad and Heemels. With --method squaring --rate 0.9, a polytope inside their ellipsoid.
system:
  A: [[1, 0.8, 0.32], [0, 1, 0.8], [0, 0, 1]]
  B: [[0.08533333333333333], [0.32], [0.8]]
  K: [[-1.1739, -2.4071, -2.0888]]
disturbance: { min: -0.1, max: 0.1 }
ellipsoid:
  P: [[14.4684, 13.5850, 4.0221], [13.5850, 17.4375, 5.4581], [4.0221, 5.4581, 2.5328]]
  level: 20
