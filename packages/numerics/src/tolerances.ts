/** Every tolerance outside the kernels, which keep theirs in assembly/tolerances.ts. All are relative. */
export const TOLERANCE = {
  /** A sum that cancels to this share of its terms is zero. */
  cancelled: 1e-13,
  /** Scaled rows that differ by no more than this are the same row. */
  sameRow: 1e-11,
  /** A unit vector this close to the span of others depends on them. */
  dependent: 1e-10,
  /** The largest residual of an LP, a QP or a matrix equation that passes. */
  residual: 1e-9,
  /** A scaled set thinner than this has no interior, as far as floating point can tell. */
  flat: 1e-9,
  /** A piece of a scaled union with a smaller inner radius is dropped. Evaluators bridge the gap. */
  cell: 5e-10,
  /** How far a weight may be from symmetric, or from semidefinite. */
  weight: 1e-10,
  /** A stable eigenvalue has a modulus below one by this much. */
  stable: 1e-10,
  /** A state this far outside a law's domain, as a share of its scaled box's diagonal, counts as inside. */
  domain: 1e-9,
  /** The largest difference between a law and the online solution that passes, as a share of the output's range. */
  law: 1e-6,
  /** A reduced law equals the optimum if they differ by no more than this share of the input's size. */
  sameLaw: 1e-9,
  /** The same for an online law, whose rounding is not the regions'. */
  sameOnline: 1e-7,
  /** A run that passes a limit by less than this share of the signal's size keeps it. */
  limit: 1e-7,
  /** Across a region too thin to find, a change of the law above `law` is reported, and one above this fails. */
  sliver: 1e-3,
  /** A certificate's strict inequalities must hold by this share of their terms, which is far above their rounding. */
  proof: 1e-12,
  /** A certificate's LPs must hold by this share of their terms. */
  proofByLp: 1e-9,
} as const;
