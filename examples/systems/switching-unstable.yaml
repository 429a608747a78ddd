# Either matrix alone is stable. Taking them in turn is not, so certify proves nothing.
system:
  vertices:
    - [[0.5, 1.1], [0, 0.5]]
    - [[0.5, 0], [1.1, 0.5]]
