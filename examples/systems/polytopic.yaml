# A plant whose spring is somewhere between two stiffnesses, with a disturbance and a gain.
system:
  vertices:
    - [[1, 0.5], [-0.1, 1]]
    - [[1, 0.5], [0.1, 1]]
  B: [[0.125], [0.5]]
  K: [[-0.8, -1.4]]
disturbance: { min: -0.05, max: 0.05 }
constraints:
  x: { min: -5, max: 5 }
  u: { min: -2, max: 2 }
set: { min: -1, max: 1 }
