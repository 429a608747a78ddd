# A lightly damped plant under its LQR. Its minimal invariant set is hundreds of times as wide as the disturbance.
model:
  A: [0 1 0 0; -60.723 -1.0795 -3.1167 -0.32884; 0 8 -13.59 -13.35; 0 0 8 0]
  B: [0; 0.6577; 0; 0]
  time: continuous
  sampleTime: 0.01
cost: { Q: 1, R: 0.1 }
disturbance: { min: -1e-4, max: 1e-4 }
