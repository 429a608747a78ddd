# A row of masses on springs, whose regions come near the default limit.
model:
  A: [0 0 0 1 0 0; 0 0 0 0 1 0; 0 0 0 0 0 1; -2 1 0 0 0 0; 1 -2 1 0 0 0; 0 1 -2 0 0 0]
  B: [0; 0; 0; 1; 0; 0]
  time: continuous
  sampleTime: 0.5
cost: { Q: 100, R: 1 }
horizon: 10
constraints:
  u: { min: -0.5, max: 0.5 }
  x: { min: [-4, -4, -4, null, null, null], max: [4, 4, 4, null, null, null] }
domain: { min: -4, max: 4 }
