# A buck converter that holds 5 V. Its parts have names, and each constraint is in amperes, volts or duty.
constants: { L: 47.0e-6, Cap: 100.0e-6, load: 2.5, loss: 0.05, supply: 12 }
model:
  A: [[-loss/L, -1/L], [1/Cap, -1/(load*Cap)]]
  B: [[supply/L], [0]]
  C: [[0, 1]]
  time: continuous
  sampleTime: 10.0e-6
setpoint: [5]
cost: { Q: [0.01, 1], R: 1 }
horizon: 5
constraints:
  u: { min: 0, max: 1 }
  x: { min: [-1, 0], max: [4, 7] }
names: { x: [current, voltage], u: [duty], y: [output] }
units: { x: [A, V], u: ["1"], y: [V] }
