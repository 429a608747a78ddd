# A double integrator at 10 kHz. Its maximal invariant set has over 26,000 facets.
model: { A: [[0, 1], [0, 0]], B: [[0], [1]], time: continuous, sampleTime: 0.0001 }
cost: { Q: 1, R: 1 }
horizon: 3
constraints: { u: { min: -1, max: 1 }, x: { min: -5, max: 5 }, terminal: invariant }
