# A cart and pole without constraints, whose law is one region. Numbers from TinyMPC.
model:
  A: [1 0.01 0 0; 0 1 0.039 0; 0 0 1.002 0.01; 0 0 0.458 1.002]
  B: [0; 0.02; 0; 0.067]
cost: { Q: [10, 1, 10, 1], R: 1 }
horizon: 9
domain: { min: -5, max: 5 }
