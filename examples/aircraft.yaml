# An aircraft that is unstable in pitch follows references for its angle of attack and its pitch.
# Numbers from the AFTI-16 model.
model:
  time: continuous
  sampleTime: 0.05
  A: [-0.0151 -60.5651 0 -32.174; -0.0001 -1.3411 0.9929 0; 0.00018 43.2541 -0.86939 0; 0 0 1 0]
  B: [-2.516 -13.136; -0.1689 -0.2514; -17.251 -1.5766; 0 0]
  C: [0 1 0 0; 0 0 0 1]
names: { x: [speed, attack, pitchRate, pitch], u: [elevator, flaperon], y: [attack, pitch] }
units: { x: [ft/s, deg, deg/s, deg], u: [deg, deg], y: [deg, deg] }
tracking: true
cost: { Q: [100, 100], R: 0.01 }
horizon: { prediction: 10, control: 2 }
constraints:
  u: { min: -25, max: 25 }
  y: { min: [-0.5, -100], max: [0.5, 100], soft: 100000 }
domain:
  x: { min: [-2000, -2, -50, -20], max: [2000, 2, 50, 20] }
  reference: { min: [-0.5, -15], max: [0.5, 15] }
