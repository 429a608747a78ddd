import { addScaled, apply, dot, type Inequalities, type Matrix, type Vector } from "@polylaw/numerics";

/** The function x'Px + q'x + r. */
export interface Quadratic {
  readonly P: Matrix;
  readonly q: Vector;
  readonly r: number;
}

/** Where A x <= b, the law is F x + g, and the optimal cost is `value`. */
export interface Region extends Inequalities {
  readonly F: Matrix;
  readonly g: Vector;
  readonly value: Quadratic;
}

export const lawAt = ({ F, g }: Pick<Region, "F" | "g">, x: Vector): number[] => addScaled(apply(F, x), 1, g);
export const quadraticAt = ({ P, q, r }: Quadratic, x: Vector): number => dot(addScaled(apply(P, x), 1, q), x) + r;
