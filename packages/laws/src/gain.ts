import type { Inequalities, Matrix, Vector } from "@polylaw/numerics";

export interface Gain {
  readonly F: Matrix;
  readonly g: Vector;
}

/** u = F x + g where A x <= b. */
export interface GainRegion extends Inequalities, Gain {}

/** The piece whose q'x + r is highest applies. */
export interface LiftedPiece extends Gain {
  readonly q: Vector;
  readonly r: number;
}
