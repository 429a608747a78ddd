# A raw program: the point z of a triangle that is nearest to the parameter t.
mpqp:
  H: [[1, 0], [0, 1]]
  F: [[-1, 0], [0, -1]]
  G: [[-1, 0], [0, -1], [1, 1]]
  w: [0, 0, 1]
domain: { min: -2, max: 2 }
