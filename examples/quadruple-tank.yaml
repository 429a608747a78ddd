# Four water levels, moved by two pumps.
# Numbers from Nguyen, Gulan, Olaru and Rodriguez-Ayerbe, "Convex Liftings: Theory and Control Applications" (2016).
model:
  A: [[0.9762, 0, 0.0129, 0], [0, 0.9719, 0, 0.0086], [0, 0, 0.9870, 0], [0, 0, 0, 0.9913]]
  B: [[0.0024, 0], [0, 0.0021], [0, 0.0014], [0.001, 0]]
cost: { Q: 1, R: 1 }
horizon: 20
constraints:
  u: { min: -2, max: 2 }
  x: { min: -20, max: 20 }
