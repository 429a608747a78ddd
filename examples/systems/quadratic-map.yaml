# Lazar's second example: a quadratic map, typed as formulas.
system:
  states: [x, y]
  next:
    - 0.58*x + 0.12*y - (x + y)*(0.099*x + 0.171*y)
    - -0.04*x + 0.44*y - (x - y)*(0.066*x + 0.114*y)
domain: { min: -2, max: 2 }
