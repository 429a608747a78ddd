# A servo with an elastic shaft. Only its angle is read and tracked, and the shaft's torque is constrained.
model:
  A: [[0, 1, 0, 0], [-51.208, -1, 2.5604, 0], [0, 0, 0, 1], [128.02, 0, -6.401, -10.2]]
  B: [[0], [0], [0], [1]]
  C: [[1, 0, 0, 0], [1280.2, 0, -64.01, 0]]
  time: continuous
  sampleTime: 0.1
names: { y: [angle, torque] }
tracking: { outputs: [angle] }
sensors: { C: [[1, 0, 0, 0]] }
cost: { Q: 100, R: 0.0025 }
horizon: { prediction: 10, control: 2 }
constraints:
  u: { min: -220, max: 220 }
  y: { min: [null, -78.5], max: [null, 78.5], soft: 10000 }
domain:
  x: { min: [-4, -4, -80, -80], max: [4, 4, 80, 80] }
  reference: { min: -3.2, max: 3.2 }
