# A mass, pushed by a limited force. The states are its position and speed.
# Numbers from Nguyen, Gulan, Olaru and Rodriguez-Ayerbe, "Convex Liftings: Theory and Control Applications" (2016).
model:
  A: [[1, 0.5], [0, 1]]
  B: [[0.125], [0.5]]
cost: { Q: 1, R: 10 }
horizon: 10
constraints:
  u: { min: -2, max: 2 }
  terminal: invariant
