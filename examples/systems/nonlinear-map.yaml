# A quadratic map whose basin is far from an ellipse. Nearly all of this box converges without leaving it.
# Numbers from Giesl and Hafstein, "Computation of Lyapunov functions for nonlinear discrete time systems by linear
# programming".
system:
  states: [x, y]
  next: [0.5*x + x^2 - y^2, -0.5*y + x^2]
domain: { min: -0.6, max: 0.6 }
