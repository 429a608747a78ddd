# A mass that follows a reference, and pays both for its force and for changing it.
model: { A: [[1, 0.1], [0, 1]], B: [[0.005], [0.1]], C: [[1, 0]] }
tracking: true
cost: { Q: 1, u: 0.5, du: 2, P: 1 }
horizon: { prediction: 25, control: 3 }
constraints:
  u: { min: -0.2, max: 0.2 }
domain: { x: { min: -1, max: 1 }, reference: { min: -0.5, max: 0.5 } }
