# Share a load among the grid, a solar panel and a battery, for one step. The numbers are from CVXPYgen's tests.
# z = (grid, solar and battery power, next charge), and t = (load, solar power available, price, charge).
# The grid costs its price and the sun is free, so neither has a weight in H, which is only semidefinite.
mpqp:
  H: [0 0 0 0; 0 0 0 0; 0 0 0.2 0; 0 0 0 0.2]
  f: [0, 0, 0, -0.1]
  F: [0 0 0.05 0; 0 0 0 0; 0 0 0 0; 0 0 0 0]
  # 0 <= solar <= available, |battery| <= 1, grid >= 0, and 0 <= next charge <= 1.
  G: [0 -1 0 0; 0 1 0 0; 0 0 -1 0; 0 0 1 0; -1 0 0 0; 0 0 0 -1; 0 0 0 1]
  w: [0, 0, 1, 1, 0, 0, 1]
  S: [0 0 0 0; 0 1 0 0; 0 0 0 0; 0 0 0 0; 0 0 0 0; 0 0 0 0; 0 0 0 0]
  # The three sources meet the load, and the battery's power drains its charge.
  Ge: [1 1 1 0; 0 0 0.05 1]
  Se: [1 0 0 0; 0 0 0 1]
domain: { min: [0, 0, 1, 0], max: [1, 0.5, 2, 1] }
