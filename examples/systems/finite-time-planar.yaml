# Two coupled states, of which one grows while the other shrinks.
# Example 3 of Hafstein and Li, "Computation of Lyapunov Functions for Nonautonomous Systems on Finite Time-Intervals by
# Linear Programming".
system:
  states: [x, y]
  rate: [x*(0.25 - (t - 1)^2) + x^2*y, y*(-1 + (t - 1)^2) + x*y^2]
duration: 2.5
radii: { outer: 0.7, inner: 0.2625, start: 0.525, end: 0.525 }
