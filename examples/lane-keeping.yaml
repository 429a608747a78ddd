# A car at 25 m/s steers back to the middle of its lane. The plant is the linear bicycle model.
model:
  A: [0 1 0 0; 0 -8.1373 203.43 1.953; 0 0 0 1; 0 1.0693 -26.732 -8.2565]
  B: [0; 101.72; 0; 61.26]
  time: continuous
  sampleTime: 0.05
names: { x: [offset, offsetRate, heading, headingRate], u: [steering] }
units: { x: [m, m/s, rad, rad/s], u: [rad] }
cost: { Q: [1, 0, 1, 0], R: 10 }
horizon: 5
constraints:
  u: { min: -0.1, max: 0.1 }
  x: { min: [-0.9, -3, -0.2, -0.6], max: [0.9, 3, 0.2, 0.6] }
  terminal: invariant
