# A mass that meets a spring beyond position 1. The regions overlap, and the evaluator takes the cheapest.
model:
  time: continuous
  sampleTime: 0.5
  modes:
    - { A: [[0, 1], [0, 0]], B: [[0], [1]], region: { max: [1, null] } }
    - { A: [[0, 1], [-2, 0]], B: [[0], [1]], f: [0, 2], region: { min: [1, null] } }
cost: { Q: 1, R: 1, P: 5 }
horizon: 4
constraints:
  u: { min: -1, max: 1 }
  x: { min: [-4, -2], max: [4, 2] }
