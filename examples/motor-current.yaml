# The currents of a permanent-magnet motor, in the rotor's d and q axes, at 10 kHz. Hexagons bound the voltage and
# the current. The back EMF comes from the measured speed.
model:
  time: continuous
  sampleTime: 100e-6
  A: [-0.8/6.5e-3, 300; -300, -0.8/6.5e-3]
  B: [1/6.5e-3, 0; 0, 1/6.5e-3]
measured: { B: [0; -0.25/6.5e-3] }
names: { x: [id, iq], u: [vd, vq], y: [id, iq] }
units: { x: [A, A], u: [V, V], y: [A, A] }
tracking: true
cost: { Q: 1, R: 1e-4 }
horizon: { prediction: 3, control: 1 }
constraints:
  u: { A: [1 0; 0.5 0.866; -0.5 0.866; -1 0; -0.5 -0.866; 0.5 -0.866], b: [150, 150, 150, 150, 150, 150] }
  x: { A: [1 0; 0.5 0.866; -0.5 0.866; -1 0; -0.5 -0.866; 0.5 -0.866], b: [6, 6, 6, 6, 6, 6] }
domain:
  measured: { min: -550, max: 550 }
  reference: { min: -6, max: 6 }
