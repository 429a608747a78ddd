# Three species that compete, by the Ricker model. They settle where all three live, which is not the origin.
system:
  states: [x, y, z]
  constants: { growth: 0.8, strong: 0.3, weak: strong/3 }
  next:
    - x*exp(growth*(1 - x - strong*y - weak*z))
    - y*exp(growth*(1 - y - strong*z - weak*x))
    - z*exp(growth*(1 - z - strong*x - weak*y))
domain: { min: 0.1, max: 2.5 }
