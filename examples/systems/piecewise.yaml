# A plant that turns one way or the other, by the sign of its first state. The gain of zero gives its free motion.
system:
  modes:
    - { A: [[0.4, 0.6928], [-0.6928, 0.4]], region: { min: [0, null] } }
    - { A: [[0.4, -0.6928], [0.6928, 0.4]], region: { max: [0, null] } }
  B: [[0], [1]]
  K: [[0, 0]]
disturbance: { min: -0.1, max: 0.1 }
constraints:
  x: { min: -10, max: 10 }
  u: { min: -1, max: 1 }
set: { min: -1, max: 1 }
