import type { Controller, LyapunovCertificate, Piece } from "@polylaw/controller/internal";
import type { WorkLimit } from "@polylaw/geometry/internal";
import type { Precision } from "@polylaw/laws";
import { endsOneSearch, type JobOptions, NumericalError, type Watch } from "@polylaw/numerics";
import type { ClosedLoopSystem, Fault } from "@polylaw/verify/internal";
import type { TrackingOptions } from "./tracking/options.js";

export const METHOD_NAMES = [
  "value",
  "quadratic",
  "trajectory",
  "infinity-norm",
  "piecewise-quadratic",
  "piecewise-affine",
  "squaring",
  "cpa",
  "finite-time",
] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

export interface CertifyOptions extends JobOptions, TrackingOptions {
  /** By default, those that apply are tried, cheapest first. */
  readonly method?: MethodName | "steps" | "invariant-set";
  /** For infinity-norm and squaring: the contraction to reach. */
  readonly rate?: number;
  /** For trajectory: 1 for a sum of 1-norms, and "inf", the default, for a maximum of infinity norms. */
  readonly norm?: 1 | "inf";
  /** For cpa and finite-time: values from the LP alone, or with no LP. */
  readonly route?: "lp" | "trajectories";
  /** For those two: the cells across each state's range in the first mesh. It is rounded up to a power of two. */
  readonly grid?: number;
  /** For a controller: also bounds the rounding of its evaluator, and proves the loop under that. The default is its own. */
  readonly precision?: Precision;
}

export interface Task {
  readonly system: ClosedLoopSystem;
  /** The positively invariant part of a bounded domain, if that is known and is not all of it. */
  readonly region?: readonly Piece[];
  /** The exact law that the system's own stands for, whose cost may be the function. */
  readonly optimum?: Controller;
  /** Whether a proof on a part is of no use. */
  readonly isWholeOnly?: boolean;
  readonly options: CertifyOptions;
  readonly workLimit: WorkLimit;
  readonly watch: Watch;
}

export type Proposal = Omit<LyapunovCertificate, "claim" | "method">;

/** A proposal; or what stood in its way. */
export type Outcome = Proposal | Fault;

export const certificateOf = (method: string, { function: V, ...terms }: Proposal): LyapunovCertificate => ({
  claim: terms.level === undefined ? "converges" : "ends-within",
  method,
  ...terms,
  function: V,
});

/** A way to find a certificate. It is not trusted: the checker judges what it proposes. */
export interface Method {
  /** Why it does not apply, if it does not. */
  whyNot(system: ClosedLoopSystem): string | undefined;
  propose(task: Task): Promise<Outcome>;
}

export const noneFound = (reason: string): Fault => ({ condition: "form", reason });
export const isFault = (result: object): result is Fault => "condition" in result;

export const unlessAffine = ({ formulas, isOverlapping }: ClosedLoopSystem): string | undefined =>
  formulas ? "it needs a piecewise affine system" : isOverlapping ? "it needs regions that do not overlap" : undefined;
export const unlessHomogeneous = ({ isHomogeneous }: ClosedLoopSystem): string | undefined =>
  isHomogeneous ? undefined : "it needs a system that is linear, or linear on cones";

/** Functions are fitted to the loop without its disturbance. */
export const nominal = (system: ClosedLoopSystem): ClosedLoopSystem =>
  system.isDisturbed ? { ...system, isDisturbed: false, disturbance: [system.disturbance[0].map(() => 0)] } : system;

/** An error that ends one search and not the job. Others are thrown again. */
export function dismissed(error: unknown): Error {
  if (endsOneSearch(error) || error instanceof NumericalError) return error;
  throw error;
}
