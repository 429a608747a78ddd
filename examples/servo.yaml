# A motor turns a load through a gear and an elastic shaft, whose torque must stay under 78.5 N m. The only sensor is
# the load's angle. Numbers from Bemporad and Mosca.
model:
  time: continuous
  sampleTime: 0.1
  A: [0 1 0 0; -51.208 -1 2.5604 0; 0 0 0 1; 128.02 0 -6.401 -10.2]
  B: [0; 0; 0; 1]
  C: [1 0 0 0]
names: { x: [loadAngle, loadSpeed, motorAngle, motorSpeed], u: [voltage], y: [loadAngle] }
units: { x: [rad, rad/s, rad, rad/s], u: [V], y: [rad] }
tracking: true
offsetFree: true
cost: { Q: 100, R: 0.0025 }
horizon: { prediction: 10, control: 2 }
constraints:
  u: { min: -220, max: 220 }
  x: { A: [1280.2 0 -64.01 0; -1280.2 0 64.01 0], b: [78.5, 78.5] }
domain:
  x: { min: [-4, -4, -80, -80], max: [4, 4, 80, 80] }
  reference: { min: -3.2, max: 3.2 }
  offset: { min: -100, max: 100 }
