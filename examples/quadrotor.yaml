# A small quadrotor returns to its hover. The attitude is a Rodrigues vector, and each input is a rotor's thrust above
# the hover's, as a share of its most. The regions are far too many, so `build` chooses the online form.
model:
  A:
    - [0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5]
    - [0, 0, 0, 0, 19.62, 0, 0, 0, 0, 0, 0, 0]
    - [0, 0, 0, -19.62, 0, 0, 0, 0, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    - [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  B:
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [0, 0, 0, 0]
    - [4.2043, 4.2043, 4.2043, 4.2043]
    - [-288.33, -288.33, 288.33, 288.33]
    - [-288.33, 288.33, 288.33, -288.33]
    - [-4.0177, 4.0177, -4.0177, 4.0177]
  time: continuous
  sampleTime: 0.05
names:
  x: [north, west, up, roll, pitch, yaw, northRate, westRate, upRate, rollRate, pitchRate, yawRate]
  u: [rotor1, rotor2, rotor3, rotor4]
units:
  x: [m, m, m, rad/2, rad/2, rad/2, m/s, m/s, m/s, rad/s, rad/s, rad/s]
  u: ["1", "1", "1", "1"]
cost: { Q: [100, 100, 100, 4, 4, 400, 4, 4, 4, 2.04, 2.04, 4], R: 4 }
horizon: 10
constraints:
  u: { min: -0.5, max: 0.5 }
domain:
  min: [-1, -1, -1, -0.3, -0.3, -0.3, -2, -2, -2, -5, -5, -5]
  max: [1, 1, 1, 0.3, 0.3, 0.3, 2, 2, 2, 5, 5, 5]
