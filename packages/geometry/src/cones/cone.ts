import { LimitError, type Matrix, range, type Vector } from "@polylaw/numerics";
import type { Integers, Whole } from "./integers.js";

/** The cone of y with row y = 0 for the first `equalities` rows, and row y >= 0 for the rest. */
export interface Cone {
  readonly dimension: number;
  readonly rows: Matrix;
  readonly equalities: number;
  /** The rows, if they are meant exactly. Otherwise they are taken to carry rounding. */
  readonly exactRows?: readonly Integers[];
}

export interface ConeGenerators {
  readonly lines: Matrix;
  readonly rays: Matrix;
  /** For each ray, the inequalities that it lies on. */
  readonly incidence: readonly (readonly number[])[];
  /** The rays, if they were found in exact arithmetic. */
  readonly exactRays?: readonly Whole[];
}

/** What the kernel found, in coordinates that `scales` turns into the rows'. Its rays have unit length. */
export interface Claim extends Pick<ConeGenerators, "lines" | "rays" | "incidence"> {
  readonly scales: Vector;
}

function lexicographic(a: Vector, b: Vector): number {
  for (let j = 0; j < a.length; j++) if (a[j] !== b[j]) return a[j] - b[j];
  return 0;
}

/** An order of the rows that keeps the double description method's cones small on the way. */
export const sortedRows = ({ rows, equalities }: Cone): number[] =>
  range(rows.length).sort((a, b) => (a < equalities || b < equalities ? a - b : lexicographic(rows[a], rows[b])));

export const MAX_GENERATORS = 1_000_000;

export function tooManyGenerators(): LimitError {
  return new LimitError("size", `the conversion passed the limit of ${MAX_GENERATORS} vertices or facets`);
}
