// What a certificate claims. Only `verify` says whether that holds.
import type { Precision } from "@polylaw/laws";
import type { Inequalities, Matrix, Vector } from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import type { Box } from "@polylaw/systems";

/** Where z'Pz is at most the square of the radius, a step shrinks distances in that norm by the contraction. */
export interface Core {
  readonly P: Matrix;
  readonly radius: number;
  readonly contraction: number;
}

/** Its frame has the origin at the centre, and the box's half-widths as its units. */
export interface MeshFunction extends Box {
  readonly kind: "mesh";
  readonly centre: Vector;
  readonly core: Core;
  readonly tree: string;
  readonly values: Vector;
  readonly caps: Vector;
}

/** Where A x <= b, V = x'Px + q'x + r. What is left out is zero. */
export interface Piece extends Inequalities {
  readonly P?: Matrix;
  readonly q?: Vector;
  readonly r?: number;
  /** The cell of the loop that the piece was made for. It only tells the checker where to look first. */
  readonly cell?: number;
}

export interface PiecesFunction {
  /** Where pieces meet, V is the largest of their values. */
  readonly kind: "pieces";
  readonly pieces: readonly Piece[];
  /** For cones that fill the space, the size of each state. */
  readonly scale?: Vector;
}

export interface TrajectoryFunction {
  /** Over the first `steps` states of the run, each divided by `scale`: the sum of |x_k|_1, or the largest |x_k|_inf / rate^k. */
  readonly kind: "trajectory";
  readonly norm: 1 | "inf";
  readonly steps: number;
  readonly scale: Vector;
}

/** For a law whose regions overlap, its own cost, plus x'Px. */
export interface CostFunction {
  readonly kind: "cost";
  readonly P?: Matrix;
}

/** For an interpolated law, its own gauges. */
export interface InterpolatedFunction {
  readonly kind: "interpolated";
  /** For the schemes cost and weight: from 1 down to 0, such that one step leads from each one's set into the next one's. */
  readonly weights?: Vector;
}

/** For a proof from the online program's plans, with no regions. V is e'Pe, where e is the offset from the steady state. */
export interface PlanFunction {
  readonly kind: "plan";
  readonly P: Matrix;
  /** The shifted plan is moved this share of the way to the `interior` one, which is over [x, 1], or else to zero. */
  readonly blend: number;
  readonly interior?: Matrix;
  /** How many of the plan's last entries stay when it is shifted. */
  readonly held?: number;
  /** The claim is for the states whose plan is zero; or, with a `region`, whose [x, plan] is in that. */
  readonly idle?: true;
  readonly region?: Inequalities;
  /** And whose plan is no longer than this. */
  readonly length?: number;
  /** Under tracking, the steady state as a function of the references, and those for which the loop settles there. */
  readonly steady?: Matrix;
  readonly references?: Box;
}

export type LyapunovFunction =
  /** x'Px */
  | { readonly kind: "quadratic"; readonly P: Matrix }
  /** The largest entry of P x. */
  | { readonly kind: "polyhedral"; readonly P: Matrix }
  | TrajectoryFunction
  | PiecesFunction
  | CostFunction
  | InterpolatedFunction
  | PlanFunction
  | MeshFunction;

/** The numbers in V(next) <= rate * max(V, level), which is claimed wherever V <= bound. */
export interface Terms {
  readonly rate: number;
  readonly bound?: number;
  /** Absent for convergence. */
  readonly level?: number;
  /** A set that holds every state with V <= level. */
  readonly target?: Inequalities;
}

/** The loop stays in the region and keeps its hard constraints, and it converges to the origin or ends within the target. */
export interface LyapunovCertificate extends Terms {
  readonly claim: "converges" | "ends-within";
  readonly method: string;
  readonly function: LyapunovFunction;
}

/** The loop stays in a union of polytopes, and keeps its hard constraints. */
export interface StayingCertificate {
  readonly claim: "stays";
  readonly method: string;
  readonly region: readonly Inequalities[];
}

/** What is proven of the exported evaluator. */
export interface Rounding {
  readonly precision: Precision;
  /** For each input, the most by which it differs from the optimum's; or, in an approximation, from its cell's gain. */
  readonly error: Vector;
  /** Of the loop with that error on its input. Absent if none was found. */
  readonly proof?: LyapunovCertificate | StayingCertificate;
}

/** The claim is about these plants, and not about the problem's own model. Any of them may act at any step. */
export interface OnOtherPlants {
  readonly plants?: readonly OtherPlant[];
  /** The same, and so may any mixture of their discrete matrices. */
  readonly vertices?: readonly OtherPlant[];
}

export type Certificate = (LyapunovCertificate | StayingCertificate) & OnOtherPlants & { readonly rounding?: Rounding };

/** The plant that a controller is proven on, where that is not its own model. */
export type OtherPlant = Pick<ResolvedMpc, "model" | "measured">;

/** From rest, each step within these boxes keeps the hard constraints, and settles. All are absolute. */
export interface TrackingCertificate {
  readonly claim: "tracks";
  readonly method: string;
  /** A step goes from any reference in this box to any other. A regulator has none. */
  readonly setpoints?: Box;
  /** The measured disturbances are constant, and anywhere in this box. */
  readonly measured?: Box;
  /** At any of those references, the load steps from zero to anywhere in this box. */
  readonly load?: Box;
  /** The plant starts anywhere in this box, with the controller at rest at its operating point. */
  readonly states?: Box;
  /** The claim is about each of these, and not about the problem's own model. */
  readonly plants?: readonly OtherPlant[];
  readonly rounding?: undefined;
}

export const isTracking = (certificate: unknown): certificate is TrackingCertificate =>
  (certificate as TrackingCertificate | null | undefined)?.claim === "tracks";
