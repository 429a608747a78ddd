# A relay switches a room's heater. Unheated, the room settles at 5 degrees, with a time constant of an hour.
model:
  A: [[-0.000278]]
  B: [[0.00833]]
  time: continuous
  sampleTime: 60
  operatingPoint: { x: [5], y: [5] }
tracking: true
# R weighs the input's moves, so it is the price of one switch. Raise it to spare the relay.
cost: { Q: 1, R: 0.1 }
# The law is the best of the 32 ways to switch over five minutes.
horizon: 5
constraints:
  u: { values: [0, 1] } # off or on
domain: { x: { min: 0, max: 30 }, reference: { min: 10, max: 25 } }
names: { x: [temperature], u: [heater] }
