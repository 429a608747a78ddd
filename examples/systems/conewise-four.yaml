# From Geiselhart, Lazar and Wirth. The map jumps between its cones, and one mode is unstable.
system:
  modes:
    - { A: [[0.197, -0.241], [1.845, 1.703]], region: { A: [[-1, 1], [-1, -1]], b: [0, 0] } }
    - { A: [[-0.638, -0.823], [0.175, 0.538]], region: { A: [[-1, 1], [1, 1]], b: [0, 0] } }
    - { A: [[0.197, -0.241], [1.845, 1.703]], region: { A: [[1, -1], [1, 1]], b: [0, 0] } }
    - { A: [[-0.638, -0.823], [0.175, 0.538]], region: { A: [[1, -1], [-1, -1]], b: [0, 0] } }
