# Meet a demand t at the least cost. z1 costs 3 a unit. z2 costs 1 a unit, up to 4, and 2 to switch on, which is z3.
mplp:
  f: [3, 1, 2]
  G: [[-1, 0, 0], [0, -1, 0], [0, 1, -4]]
  Ge: [[1, 1, 0]]
  Se: [[1]]
  binary: [2]
domain: { min: 0, max: 6 }
