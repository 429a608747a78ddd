import { LimitError, type Matrix } from "@polylaw/numerics";
import type { Integers } from "./integers.js";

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
  readonly exactRays?: readonly Integers[];
}

export const MAX_GENERATORS = 1_000_000;

export function tooManyGenerators(): LimitError {
  return new LimitError("size", `the conversion passed the limit of ${MAX_GENERATORS} vertices or facets`);
}
