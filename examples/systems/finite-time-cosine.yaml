# Solutions grow for a while, and then shrink.
# Example 1 of Hafstein and Li, "Computation of Lyapunov Functions for Nonautonomous Systems on Finite Time-Intervals by
# Linear Programming".
system:
  states: [x]
  rate: [x*t*cos(t)]
duration: 1.5*pi
radii: { outer: 2.355, inner: 0.2355, start: 1.1775, end: 0.35325 }
