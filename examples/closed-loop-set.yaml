# From Alessio, Bemporad, Lazar and Heemels: polylaw set closed-loop --level 4000 finds a polytope that this loop keeps.
model:
  A: [[0, 1], [-1, -1]]
  B: [[0, 1], [1, 0]]
cost: { Q: 10, R: 3 }
horizon: 1
constraints:
  u: { min: -5, max: 5 }
domain: { min: -30, max: 30 }
