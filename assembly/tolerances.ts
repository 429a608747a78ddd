// Every tolerance of the kernels. All are relative: rows have unit length, and points are of order one.

/** Two unit vectors whose product is below this are at right angles. */
export const ORTHOGONAL: f64 = 1e-12;
/** A unit row this close to the span of others depends on them. */
export const DEPENDENT: f64 = 1e-10;
/** Slacks below this tie in a ratio test. */
export const TIE: f64 = 1e-15;
/** A QP row broken by less than this share of its terms holds. */
export const VIOLATION: f64 = 1e-13;
/** The same, near the rounding itself. Rows that tie may then seem to contradict each other. */
export const STRICT_VIOLATION: f64 = 1e-15;
/** A row that cuts no deeper than this is redundant. */
export const SHALLOW: f64 = 1e-11;
/** A row that cuts this deep is a facet. */
export const DEEP: f64 = 1e-9;

/** A dictionary takes no pivot below this, and none that makes its entries grow by more than GROWTH. */
export const NEGLIGIBLE: f64 = 1e-9;
export const GROWTH: f64 = 1e6;
/** A dictionary is trusted only with a region whose inner radius is above this. */
export const ROOMY: f64 = 1e-8;

/** A sum that cancels to this share of its terms is zero. */
export const CANCELLED: f64 = 1e-13;
/** A sum that cancels to this share of its terms gets a closer look. */
export const SUSPECT: f64 = 1e-7;
/** A margin below this share of its terms, times their condition, is worked out again with twice the digits. */
export const BLURRED: f64 = 1e-5;
/** A critical region with a smaller inner radius is a sliver, and is left to its neighbours. */
export const THIN: f64 = 1e-10;
/** A critical region whose rows miss each other by more than this is certainly empty. */
export const APART: f64 = 2e-10;
/** Regions this close touch. */
export const TOUCH: f64 = 5e-10;
/** The widest gap between regions that passes the coverage check, for each unit of the box's diagonal. Evaluators bridge it. */
export const GAP: f64 = 1e-9;

/** In vertex enumeration, a finished ray this far from its rows is put back on them. */
export const DRIFTED: f64 = 1e-15;
/** A ray this close to a row lies on it. */
export const INCIDENT: f64 = 2e-14;
/** A ray between INCIDENT and this from a row leaves its side in doubt. */
export const DOUBTFUL: f64 = 1e-11;
/** A finished ray must be this close to each of its rows, and this far inside each of the others. */
export const ON_ROW: f64 = 10 * INCIDENT;
export const CLEAR_OF_ROW: f64 = 0.1 * DOUBTFUL;

/** A region must reach this far across a plane to count as lying on that side. */
export const STRADDLE: f64 = 5e-11;

/** The most by which a cut of a polytope is moved outward. */
export const LOOSENED: f64 = 1e-13;
