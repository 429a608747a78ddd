export const SCHEMA_FILE = "polylaw.schema.json";

/** What `polylaw init` writes. */
export const STARTER = `# yaml-language-server: $schema=./${SCHEMA_FILE}
# A cart, pushed by a limited force. Put your own plant in its place, and run: polylaw build FILE -o out

model:
  # Write matrices as MATLAB or NumPy prints them, or as lists of rows.
  A: [0 1; 0 -0.2]
  B: [0; 1]
  time: continuous # x' = A x + B u. For x+ = A x + B u, write discrete.
  sampleTime: 0.5
  # In place of A and B, either of these:
  #   file: plant.mat                               a MAT or npz file with A, B and any C
  #   numerator: [1] and denominator: [1, 0.2, 0]   a transfer function

# Optional. They reach the plots, the CSV and the C header.
names: { x: [position, speed], u: [force] }
units: { x: [m, m/s], u: [N] }

# The sum of x'Qx + u'Ru. A weight is a number, a list for a diagonal, or a matrix.
cost:
  Q: [1, 0.5]
  R: 2 # Larger gives gentler moves.

# A longer horizon gives a larger domain, and a larger controller.
horizon: 6

constraints:
  u: { min: -1, max: 1 }
  x: { min: [-5, -1.5], max: [5, 1.5] } # null or Inf means no bound.
  # Each plan ends where the LQR keeps every limit. That is the usual way to a loop that can be proven stable.
  terminal: invariant

# The states to solve for. The default is constraints.x.
# domain: { min: [-3, -1], max: [3, 1] }
`;
