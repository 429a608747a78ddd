# A car that follows another, under a bounded disturbance.
model:
  time: continuous
  sampleTime: 0.1
  A: [0 1 -1.5; 0 0 -1; 0 0 -2]
  B: [0; 0; 2]
names: { x: [gapError, relSpeed, accel], u: [accelCmd] }
units: { x: [m, m/s, m/s^2], u: [m/s^2] }
disturbance: { E: [0.005; 0.1; 0], min: -2, max: 1.5 }
cost: { Q: [1, 1, 0.1], R: 1 }
horizon: { prediction: 20, control: 3 }
constraints:
  u: { min: -3, max: 2 }
  du: { min: -0.3, max: 0.3 }
  x: { min: [-8, -10, -3], max: [40, 10, 2] }
