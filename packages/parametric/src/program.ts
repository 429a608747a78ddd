import type { Region } from "@polylaw/geometry";
import type { Inequalities, Matrix, Vector, Watch } from "@polylaw/numerics";

/** Rows G z against S p, where p = [t; 1] is the parameter with a one after it. */
export interface ParametricRows {
  readonly G: Matrix;
  readonly S: Matrix;
}

/** G z <= S p and the equalities, for each t in the domain. */
export interface ParametricConstraints {
  readonly parameters: number;
  readonly inequalities: ParametricRows;
  readonly equalities: ParametricRows;
  readonly domain: Inequalities;
  /** The law gives C z + E p. The default is z. */
  readonly output?: { readonly C: Matrix; readonly E: Matrix };
}

/** min z'Hz/2 + (F p)'z + p'Yp */
export interface Mpqp extends ParametricConstraints {
  /** Positive semidefinite, at least on the null space of the equalities. */
  readonly H: Matrix;
  readonly F: Matrix;
  readonly Y?: Matrix;
}

/** min c'z + d'p */
export interface Mplp extends ParametricConstraints {
  readonly c: Vector;
  readonly d?: Vector;
}

export type ParametricProgram = Mpqp | Mplp;

export interface MpqpOptions {
  readonly watch?: Watch;
  readonly maxRegions?: number;
}

export interface MpqpSolution {
  readonly regions: Region[];
  /** The union of the regions. */
  readonly feasibleSet: Inequalities;
  /** The box around the feasible set. */
  readonly box: { readonly min: number[]; readonly max: number[] };
  /** Under a singular H: parameters at which other outputs were seen to be optimal too. Absent if there were none. */
  readonly nonUniqueAt?: Matrix;
}
