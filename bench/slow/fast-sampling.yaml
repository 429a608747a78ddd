# An unstable plant at 100 kHz. Beside the constraints on its state, its law is very steep.
model: { A: [[0.25, 0.75], [0.52, 0]], B: [[-0.072, -0.81], [0.179, 0.152]], time: continuous, sampleTime: 0.00001 }
cost: { Q: 1, R: 0.043 }
horizon: 4
constraints: { u: { min: -1, max: 1.5 }, x: { min: -5, max: 4 } }
