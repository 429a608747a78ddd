# A car follows another, 1.5 s behind it. The bound on du keeps the ride smooth, and the bound on the gap is soft.
model:
  time: continuous
  sampleTime: 0.1
  A: [0 1 -1.5; 0 0 -1; 0 0 -2]
  B: [0; 0; 2]
names: { x: [gapError, relativeSpeed, acceleration], u: [demand] }
units: { x: [m, m/s, m/s^2], u: [m/s^2] }
cost: { Q: [1, 1, 0.1], R: 1 }
horizon: { prediction: 20, blocks: [1, 4, 15] }
constraints:
  u: { min: -3, max: 2 }
  du: { min: -0.3, max: 0.3 }
  x: { min: [-8, null, null], soft: 1000 }
domain:
  x: { min: [-15, -15, -4], max: [60, 15, 3] }
