// Every tolerance of the kernels. All are relative: rows have unit length, and points are of order one.

/** Two unit vectors whose product is below this are at right angles. */
export const ORTHOGONAL_TOL: f64 = 1e-12;
/** A unit row this close to the span of others depends on them. */
export const RANK_TOL: f64 = 1e-10;
/** Rows this far from each other's span are independent in any order. */
export const CLEAR_RANK_TOL: f64 = 100 * RANK_TOL;
/** Slacks below this tie in a ratio test. */
export const TIE_TOL: f64 = 1e-15;
/** A QP row broken by less than this share of its terms holds. */
export const PRIM_TOL: f64 = 1e-13;
/** The same, near the rounding itself. Rows that tie may then seem to contradict each other. */
export const STRICT_PRIM_TOL: f64 = 1e-15;
/** A row that cuts no deeper than this is redundant. */
export const REDUNDANCY_TOL: f64 = 1e-11;
/** A row that cuts this deep is a facet. */
export const FACET_TOL: f64 = 1e-9;

/** A dictionary takes no pivot below this, and none that makes its entries grow by more than MAX_GROWTH. */
export const PIVOT_TOL: f64 = 1e-9;
export const MAX_GROWTH: f64 = 1e6;
/** A dictionary is trusted only with a region whose inner radius is above this. */
export const DICTIONARY_RADIUS_TOL: f64 = 1e-8;
/** The share of that radius by which the ball may break a row. */
export const BALL_RESIDUAL_TOL: f64 = 1e-6;

/** A sum that cancels to this share of its terms is zero. */
export const ZERO_TOL: f64 = 1e-13;
/** A sum that cancels to this share of its terms is tested for degeneracy. */
export const DEGENERACY_TOL: f64 = 1e-7;
/** A margin below this share of its terms, times their condition, is worked out again with twice the digits. */
export const REFINEMENT_TOL: f64 = 1e-5;
/** A critical region with a smaller inner radius is a sliver, and is left to its neighbours. */
export const RADIUS_TOL: f64 = 1e-10;
/** A critical region whose rows miss each other by more than this is certainly empty. */
export const EMPTY_TOL: f64 = 2e-10;
/** Regions this close touch. */
export const ADJACENCY_TOL: f64 = 5e-10;
/** The widest gap between regions that passes the coverage check, for each unit of the box's diagonal. Evaluators bridge it. */
export const COVERAGE_TOL: f64 = 1e-9;

/** In vertex enumeration, a finished ray this far from its rows is put back on them. */
export const DRIFT_TOL: f64 = 1e-15;
/** A ray this close to a row lies on it. */
export const INCIDENCE_TOL: f64 = 2e-14;
/** What the first retry at a degenerate ray allows in its place. */
export const RETRY_INCIDENCE_TOL: f64 = 1e-12;
/** A ray between INCIDENCE_TOL and this from a row leaves its side in doubt. */
export const SEPARATION_TOL: f64 = 1e-11;
/** A finished ray must be this close to each of its rows, and this far inside each of the others. */
export const RAY_RESIDUAL_TOL: f64 = 10 * INCIDENCE_TOL;
export const RAY_SLACK_TOL: f64 = 0.1 * SEPARATION_TOL;

/** A region must reach this far across a plane to count as lying on that side. */
export const SIDE_TOL: f64 = 5e-11;

/** The most by which a cut of a polytope is moved outward. */
export const CUT_TOL: f64 = 1e-13;

/** Sums, products, quotients and roots are right to half a unit in the last place, and the other functions to two. */
export const ARITHMETIC_TOL: f64 = 2.3e-16;
export const FUNCTION_TOL: f64 = 2e-15;
/** Covers a result that underflows. It alone is absolute. */
export const UNDERFLOW_TOL: f64 = 1e-290;
/** Covers the rounding of an angle that is measured in periods. */
export const PHASE_TOL: f64 = 1e-14;
/** Covers the rounding of a linearisation's sums, and of a cell's corners, which are means of numbers of one sign. */
export const LINEARISATION_TOL: f64 = 1e-14;

/** Far above the rounding of a barycentric coordinate, at any depth that a mesh may have. */
export const BARYCENTRIC_TOL: f64 = 1e-7;
/** A state this close to a facet of the domain lies on it. */
export const DOMAIN_TOL: f64 = 1e-12;
/** A fault must be above its cell's cap by this factor, which covers the rounding of its level. */
export const LEVEL_MARGIN: f64 = 1 + 1e-9;
/** Far above the rounding of a Lyapunov function's rate, as a share of its terms' sizes. */
export const RATE_TOL: f64 = 1e-9;
