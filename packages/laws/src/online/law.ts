import type { Inequalities, Matrix, Vector } from "@polylaw/numerics";

/** With p = [x; 1], u = C v + E p for the v that minimises |v|^2 / 2 + p'Yp subject to M v <= D p. */
export interface OnlineLaw extends Record<"M" | "D" | "C" | "E" | "Y", Matrix> {
  readonly kind: "online";
  /** A polytope around the states that have such a v. */
  readonly domain: Inequalities;
  /** A state with no v is moved a little toward `inside`, and then this share of the way, and tried again each time. */
  readonly pull: number;
  readonly inside: Vector;
  /** The solver gives up after this many. */
  readonly iterations: number;
  /** Whether the solver gives an input only if its plan meets the optimality conditions to a known tolerance. */
  readonly checksResiduals?: true;
}
