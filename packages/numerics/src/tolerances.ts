/** The tolerances of the search for a certificate, and of its check. Lengths are in normalised coordinates. */
export const PROOF_TOLERANCE = {
  /** A set holds a point within this share of the membership tolerance, so that a point beyond that tolerance is out. */
  heldShare: 0.9,
  /** A cut of an invariant set lies this share of the membership tolerance outside what it keeps to. */
  cutOffset: 1 / 16,
  /** Where the map jumps, what is cut from one cell is cut from its neighbours to this depth. */
  jumpDepth: 1e-7,
  /** A row that stays this far from every vertex is redundant. */
  redundantRow: 1e-7,
  /** Vertices, or equilibria, that agree to this share of their size are one. */
  samePoint: 1e-6,
  /** Sets that come this near each other meet. */
  touching: 1e-11,
  /** A vertex this near a facet of a unit polytope lies on it. */
  onFacet: 1e-8,
  /** A point is in a simplex if no barycentric coordinate is further below zero. */
  inSimplex: 1e-12,
  /** Affine functions whose scaled difference is below this tie, where their rounding is coarser than in f64. */
  envelopeTie: 1e-11,
  /** A state that a step moves by less is an equilibrium. */
  atRest: 1e-13,
  /** The equilibrium is within this share of its contractive ellipsoid's radius from the stated centre. */
  equilibriumOffset: 1e-6,
  /** An equilibrium must be this share of the box's half-width from its sides. */
  edgeDistance: 1e-4,
  /** A slope whose bounds are nearer than this is taken as exact. */
  exactSlope: 1e-14,
  /** The worst conditioning of a contractive ellipsoid's factor whose rounding `rateMargin` covers. */
  conditionNumber: 1e5,
  /** A contraction must hold by this share, which is far above its rounding and an evaluator's slack. */
  rateMargin: 1e-7,
  /** A condition on a mesh's function must hold by this share. */
  meshMargin: 1e-9,
  /** A proposed level leaves this factor for the rounding of the checker's own measure. */
  levelFactor: 1 + 1e-9,
  /** A Lyapunov function that decreases by a smaller share in a step is taken not to decrease. */
  leastDecrease: 1e-8,
  /** A step of a smaller share of the domain's size is lost in the membership tolerance. */
  leastMotion: 1e-6,
  /** A finite-time claim that holds by a smaller share would take too fine a mesh. */
  tubeMargin: 1e-3,
  /** A stage cost that is definite by less needs a storage function beside the value function. */
  definiteCost: 1e-6,
} as const;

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
