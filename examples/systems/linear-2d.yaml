# From Geiselhart, Lazar and Wirth. With --method trajectory, every state is smaller after 11 steps.
system:
  A: [[1, 0.4], [-0.2, 0.9]]
