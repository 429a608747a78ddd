# From Geiselhart, Lazar and Wirth. Two of the three modes are unstable, and the system is not.
system:
  modes:
    - { A: [[-1.4078, 0.1223], [1.3846, 0.4437]], region: { A: [[-1, 0], [-1, 1]], b: [0, 0] } }
    - { A: [[0.2405, 0.1223], [-0.3420, 0.4437]], region: { A: [[-1, -1], [1, -1]], b: [0, 0] } }
    - { A: [[-0.5837, -0.7019], [0.5213, 1.3070]], region: { A: [[1, 0], [1, 1]], b: [0, 0] } }
