/** The tolerances of the search for a certificate, and of its check. Lengths are in normalised coordinates. */
export const PROOF_TOLERANCE = {
  /** A set holds a point within this share of the membership tolerance, so that a point beyond that tolerance is out. */
  heldShare: 0.9,
  /** The most that a tolerance may be, as a share of the bound or the set that it guards. */
  guardedShare: 1e-6,
  /** The excess that a bound of zero is allowed where the signal's terms vanish too. */
  zeroBound: 4e-11,
  /** A computed row that misses the origin by no more than this passes through it. */
  rowNoise: 1e-13,
  /** The same for a row that bounds a sliver, which would otherwise be a dead zone. */
  sliverNoise: 8e-16,
  /** The solver sets a cancelled offset to zero, and leaves at most this of it in a gain or a cost at the origin. */
  offsetNoise: 1e-26,
  /** A law that misses its operating point by no more than this share of its terms there passes through it. */
  missedPoint: 2 ** -45,
  /** A cone that holds no ball of this radius in the box has no interior. */
  solidCone: 1e-6,
  /** A cut of an invariant set lies this share of the membership tolerance outside what it keeps to. */
  cutOffset: 1 / 1024,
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

/** The tolerances of the search for witnesses. A poor one can lose a proof, and cannot make one. */
export const WITNESS_TOLERANCE = {
  /** The share of a sum's terms that may be rounding. */
  rounding: 2 ** -51,
  /** A scaled row that is passed by less holds, in a cell's LP. */
  feasible: 2 ** -50,
  /** The least pivot of that LP, and of the LP for products, as a share of the largest. */
  pivot: 1e-11,
  momentPivot: 1e-9,
  /** After a smaller pivot, a basis is inverted afresh. */
  smallPivot: 1e-3,
  /** A scaled cell that misses being met by this much is empty, beyond doubt. */
  clear: 1e-9,
  /** A column that gains less does not enter the basis. */
  gain: 1e-13,
  /** A scaled cell with a larger inner radius is more than the overlap of two margins. */
  thick: 1e-7,
  /** A point that passes a case's rows by a smaller share of their terms is no reason to divide a cell into cases. */
  inCase: 2 ** -46,
  /** A row is widened by this share of its terms more than is needed. */
  margin: 2 ** -45,
  /** The least margin of a piece of the Lyapunov function, as a share of a row's terms. */
  pieceMargin: 2 ** -40,
  /** The bounds on a reference, or another signal that the loop holds, are multiples of this share of its size. */
  grid: 2 ** -40,
  /** A cell that needs a smaller margin is not divided into its cases to lessen that. */
  slightMargin: 2 ** -39,
  /** A facet whose margin grows past this share of its terms is taken to be on a cycle. */
  facetMargin: 2 ** -32,
  /** A row that is passed by a larger share of its terms is not passed by rounding. */
  widest: 2 ** -25,
  /** A set's box is enlarged by this share of the region's size. */
  pad: 1e-6,
  /** The least size of the box on which the loop must be homogeneous, as a share of the region's. */
  leastCore: 1e-26,
} as const;

/** The tolerances of the realisation of a matrix of transfer functions. */
export const REALISATION_TOLERANCE = {
  /** A mode is tried as hidden if a change of each coefficient by one of these shares could hide it. */
  doubts: [1e-14, 1e-11],
  /** Roots of one polynomial this near each other are tried as one multiple root. */
  nearRoots: 0.02,
  /** Roots of two polynomials this near each other may be one. */
  sameRoot: 1e-7,
  /** A pole is tried as hidden where another polynomial cancels to this share of its terms. */
  vanishing: 1e-9,
  /** The largest error in an entry's frequency response that passes, as a share of that entry. */
  response: 1e-6,
  /** So does what a change of its coefficients by this share could make, */
  coefficient: 1e-14,
  /** and this share of the largest entry in its row or in its column, whichever is less. */
  crosstalk: 1e-11,
  /** The response is compared no nearer to a pole than this share of its modulus. */
  nearestPoint: 1e-9,
} as const;

/** Every tolerance outside the kernels, which keep theirs in assembly/tolerances.ts. All are relative. */
export const TOLERANCE = {
  /** A sum that cancels to this share of its terms is zero. */
  cancelled: 1e-13,
  /** Two statements of one number in a file may differ by this share. */
  stated: 1e-6,
  /** Scaled rows that differ by no more than this are the same row. */
  sameRow: 1e-11,
  /** Scaled normals that differ by no more than this are stored as one. */
  sameNormal: 1e-13,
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
  /** A rate limit on inputs with levels is widened by this share of their range, which is far above any precision's blur. */
  levelMargin: 1e-4,
  /** Across a region too thin to find, a change of the law above `law` is reported, and one above this fails. */
  sliver: 1e-3,
  /** A certificate's strict inequalities must hold by this share of their terms, which is far above their rounding. */
  proof: 1e-12,
  /** A certificate's LPs must hold by this share of their terms. */
  proofByLp: 1e-9,
  /** A coefficient below this share of its scaled row would be lost in the kernel's tolerances. */
  smallestCoefficient: 1e-9,
  /** Rays within this angle of each other are compared more closely. */
  nearRays: 1e-9,
  /** A body that fills less of its box than this share of a simplex would lose digits in f64. */
  slenderVolume: 1e-4,
  /** A vertex this near a row is on it. */
  onRow: 1e-9,
  /** A precision cannot hold a boundary that its rounding moves by more than this share of the domain. */
  boundaryRounding: 2e-4,
  /** The residuals at which the SDP solver stops. */
  sdpResidual: 1e-9,
  /** Its best iterate is still returned if it comes this near. */
  sdpUsable: 1e-5,
  /** The largest residual of a sparse LP that passes. HiGHS keeps to 1e-7 in its own scaling. */
  highsResidual: 1e-6,
  /** A box's side that is a smaller share than this of the numbers around it is measured again, rescaled. */
  narrowSide: 1e-6,
  /** Corners are drawn in by this share, so that those on the domain's edge are feasible. */
  cornerMargin: 1e-9,
  /** A constant that is typed as a formula must be known to this share of itself. */
  constant: 1e-10,
  /** The local error of a step that integrates a differential equation. */
  integration: 1e-11,
} as const;

/** The tolerances of the methods that make a law smaller. Lengths are in normalised coordinates. */
export const REDUCTION_TOLERANCE = {
  /** A polytope with a smaller inner radius gets no gain of its own. */
  cellRadius: 1e-7,
  /** A box or a region smaller than this is not split. */
  splitSize: 1e-6,
  /** A contractive set with a smaller inner radius has collapsed. */
  contractiveRadius: 1e-5,
  /** A cell and a region whose intersection has a smaller inner radius do not meet. */
  overlapRadius: 1e-9,
  /** A table's cell with a smaller inner radius is dropped. Evaluators bridge the gap. */
  tableRadius: 5e-10,
  /** The same for a piece of a control Lyapunov function. */
  pieceRadius: 1e-10,
  /** The same for the part of a region on which a gain is clipped. */
  clippedRadius: 5e-11,
  /** A point this far past a facet of an approximation's cell is on it. */
  onFacet: 1e-9,
  /** The same for a vertex of an exact law's region. */
  onRegionFacet: 1e-10,
  /** A plan's constraint holds on a cell if no vertex violates it by more, as a share of its slope. */
  onPlanFacet: 2e-9,
  /** A state this far outside a mode, a region or a cell may still count as in it. */
  membership: 1e-8,
  /** A point this near the origin is the origin. */
  origin: 1e-8,
  /** Regions that come this near each other meet. */
  touching: 1e-13,
  /** Vertices of a mesh this near each other are one. */
  sameMeshVertex: 1e-8,
  /** A vertex is drawn in by this share, so that the QP is feasible there. */
  sampleInset: 1e-6,
  /** The same for a state on the edge of an online law's feasible set. */
  edgeInset: 1e-10,
  /** A violation this small, as a share of an input's or the domain's size, is rounding. */
  constraint: 1e-10,
  /** A violation of invariance this small is left to the checker's tolerance. */
  invariance: 3e-10,
  /** A constraint in which the input has a smaller share does not depend on it. */
  inputShare: 1e-9,
  /** An input this near its bound is at it. */
  inputBound: 1e-9,
  /** A gain must be zero at the origin if the constraints allow that with this much slack. */
  zeroInputSlack: 1e-3,
  /** A plan's first input is fixed to within this share of its size. */
  firstInput: 1e-9,
  /** It keeps the Hessian of a gain's fit definite, as a share of its trace. */
  ridge: 1e-13,
  /** A gain's entry this near a whole number is that number, so that saturated boxes share one gain. */
  wholeGain: 1e-11,
  /** The most that the gains of a continuous fit differ where they meet, as a share of the input's size. */
  continuity: 1e-6,
  /** Plans whose gains differ by no more than this have one gain. */
  samePlanGain: 1e-10,
  /** Plans' costs or violations that differ by less than this share are equal. */
  sameCost: 1e-6,
  /** Active constraints whose unit normals have a smaller Cholesky pivot are dependent. */
  activePivot: 1e-6,
  /** An LMI on the cost is solved with this share of a stage's cost to spare, and then checked with none. */
  lmiMargin: 1e-5,
  /** An SDP's linear constraints are relaxed by this much, so that it has an interior. */
  lmiInterior: 1e-7,
  /** A polytope with a stated contraction rate is within this share of its margin from the largest. */
  largestContractive: 1e-7,
  /** A contraction rate must be below one by this much. */
  contraction: 1e-6,
  /** A simulated step that adds less than this share to the run's cost is negligible. */
  settledCost: 1e-7,
  /** Under a budget, a box that loses less than this share of what all did at first is not split. */
  boxLoss: 1e-6,
  /** An exact law's gains that differ by less than this, over the whole box, are the same. */
  sameGain: TOLERANCE.sameLaw / 10,
  /** Two cells' rows that are this near to opposite may be one facet. */
  oppositeFacets: 1e-8,
  /** Facets whose rows differ by no more than this lie in one plane. */
  samePlane: 2e-11,
  /** Vertices of a lifting's pieces this near each other are one. */
  sameVertex: 1e-9,
  /** A lifting's jump across a facet of less than this share of its heights is rounding. */
  liftingJump: 1e-9,
  /** A lifting's lack of convexity of less than this share of its heights is rounding. */
  liftingConvexity: 1e-11,
  /** A facet of a lifting's hull must be above a piece by this share of its size. */
  sameHeight: 1e-13,
  /** In a lifting's program, a plane's weight or a vertex's distance from it this small is zero. */
  liftingZero: 1e-9,
} as const;

/** Of the search for the witness of a claim of tracking. None of them loosens the check. */
export const TRACKING_TOLERANCE = {
  /** The gaps between a table's sets that are allowed for, in turn, in normalised coordinates. */
  gaps: [2 ** -48, 2 ** -42, 2 ** -38, 2 ** -35, 2 ** -32],
  /** The local set is this far inside the linear region, as a share of a row's terms. */
  inside: 2 ** -33,
  /** Gains that differ by a smaller share of an input's range on a set of runs are taken as one there. */
  sameInput: 2 ** -34,
  /** A simulated run breaks a constraint if it passes it by this share of its terms. */
  broken: 1e-7,
  /** A pole that is nearer to the unit circle is taken to be on it. */
  marginal: 1e-9,
} as const;
