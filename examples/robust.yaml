# The speed keeps its limits under any disturbance in a box.
# Plant from Grancharova and Johansen, "Design of Robust Explicit Model Predictive Controller via Orthogonal Search
# Tree Partitioning".
model:
  A: [[1, 0.05], [0, 1]]
  B: [[0.0025], [0.05]]
disturbance: { min: [-0.01, -0.015], max: [0.01, 0.015] }
cost: { Q: [1, 0], R: 1 }
horizon: 5
constraints:
  u: { min: -1, max: 1 }
  x: { min: [null, -0.5], max: [null, 0.5] }
domain: { min: [-3, -0.6], max: [3, 0.6] }
