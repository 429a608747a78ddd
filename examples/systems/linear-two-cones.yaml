# Lazar's first example. With --method infinity-norm, a norm of two rows contracts by 0.94.
system:
  A: [[-0.32, 0.32], [-0.42, -0.92]]
