# The origin repels around the time 1, and attracts before and after.
# Example 2 of Hafstein and Li, "Computation of Lyapunov Functions for Nonautonomous Systems on Finite Time-Intervals by
# Linear Programming".
system:
  states: [x]
  rate: [x*(0.25 - (1 - t)^2) + x^3]
duration: 3
radii: { outer: 0.5, inner: 0.025, start: 0.3, end: 0.05 }
