# A forced, damped spring that stiffens. Its forcing repeats, so the proof holds for all time.
# Example 4 of Hafstein and Li, "Computation of Lyapunov Functions for Nonautonomous Systems on Finite Time-Intervals by
# Linear Programming".
system:
  states: [x, y]
  rate: [y, -x*(1 + 0.01*x^2) - y + 0.15*cos(t)]
duration: 6*pi
period: 2*pi
radii: { outer: 0.6, inner: 0.1714286, start: 0.3428571, end: 0.3428571 }
