// What an approximate method is given, and what it gives.

import type { Certificate, ReducedController } from "@polylaw/controller/internal";
import type { BoxLaw, CandidateLaw, InterpolatedLaw, MergedLaw, Scheme } from "@polylaw/laws/internal";
import type { Matrix } from "@polylaw/numerics";
import type { RelaxedCase } from "@polylaw/parametric";
import type { ResolvedProblem } from "@polylaw/problem";
import type { Size } from "../budget.js";
import type { CostBound, ExportForm } from "../form.js";
import { headOf } from "../method.js";
import type { Context } from "./context.js";
import type { Losses } from "./losses.js";

export interface ApproximationOptions {
  /** For fit: the short horizon whose regions are used, which is 2 by default. For switching: the steps of a plan. */
  readonly horizon?: number;
  /** For fit: neighbouring gains agree where their regions meet. */
  readonly continuous?: boolean;
  /** For boxes: the most times that a side is halved. */
  readonly depth?: number;
  /** For boxes: the error past which one is split, as a share of the input's size; or, for kd-tree, of the optimal cost. For relaxed-kkt: the most error, as such a share. */
  readonly tolerance?: number;
  /** For iss-grid: one bound on the error for all states, or one for each part of a box, which is the default. */
  readonly bound?: "global" | "local";
  /** For iss-grid: infinity norms by LPs, which is the default; or Euclidean norms by LMIs. */
  readonly form?: "lp" | "lmi";
  /** For iss-grid: within this share of the domain's size from the origin, the error allowed stops shrinking. */
  readonly ultimate?: number;
  /** For relaxed-kkt: which conditions are relaxed. The default is C, the multipliers' signs alone. */
  readonly case?: RelaxedCase;
  /** For switching: the steps, counted from 0, at which the active constraints may change. */
  readonly switches?: readonly number[];
  /** For switching: a region is not divided once it has so few candidates. The default is 1. */
  readonly candidates?: number;
  /** For switching: within this share of a state's constraint, its distance from there shrinks by no more than the pole. */
  readonly layer?: number;
  /** The default is 0.9. */
  readonly pole?: number;
  /** For switching: also finds functions below and above the closed loop's cost. */
  readonly costBounds?: boolean;
  /** For multirate: how many times as slow the coarsest sampling is. */
  readonly factor?: number;
  /** For multirate: the resolutions. Each is twice as fine as the last, in a box of half the size. The default is 1. */
  readonly levels?: number;
  /** For interpolate: the program that is solved at each state. By default, cost if that can be proven, and else outer. */
  readonly scheme?: Scheme;
  /** For interpolate: the outer polytope is the largest that the input can shrink by this factor. */
  readonly rate?: number;
  /** The least share of the exact domain that an approximation must keep. Under a budget, the default is 0.8. */
  readonly keep?: number;
  /** Leaves out the conditions that make the proof. The result has no certificate, and never wins a budget. */
  readonly unproven?: boolean;
}

export type ApproximateLaw = BoxLaw | MergedLaw | CandidateLaw | InterpolatedLaw;

export const approximationOf = (problem: ResolvedProblem, method: string, law: ApproximateLaw): ReducedController => ({
  ...headOf(problem),
  reduction: { method, exact: false },
  law,
});

export interface Candidate {
  readonly law: ApproximateLaw;
  /** Absent only if none was asked for. */
  readonly certificate?: Certificate;
  /** The domain, if it is one polytope and the law has no cells that tile it. */
  readonly facets?: Matrix;
  readonly costBounds?: readonly CostBound[];
  readonly contents: string;
  readonly figures: Readonly<Record<string, number | boolean>>;
}

/** One way to a law. */
export type Attempt = () => Promise<Candidate>;

/** A controller that has passed the checker, with what it gives up. */
export type Verified = Pick<ExportForm, "controller" | "contents" | "figures" | "proof" | "costBounds"> & {
  readonly losses: Losses;
};

export interface Budget extends Size {
  readonly keep: number;
  /** Whether the other methods are tried too. */
  readonly triesAll: boolean;
  /** The bytes of one number. */
  readonly realBytes: number;
  /** The size of a law's module. */
  sizeOf(law: ApproximateLaw): Promise<Size>;
  /** The mean share of cost that a law loses. It is Infinity if that is not known, or if too little of the domain is kept. */
  lossOf(law: ApproximateLaw): number;
}

export interface ApproximationTask {
  readonly context: Context;
  readonly options: ApproximationOptions;
  readonly budget?: Budget;
}

/** For a method that makes a plan of its own, in place of the problem's. */
export const unlessGuaranteed = (problem: ResolvedProblem): string | undefined =>
  "guarantee" in problem
    ? "it makes a plan of its own, which would not have the terminal set and margins of guarantee"
    : undefined;

/** A way to trade cost for memory. It is not trusted: the checker judges the certificate that it proposes. */
export interface Approximation {
  /** Whether it starts from the exact law's regions, and not from the problem's QP. */
  readonly needsRegions: boolean;
  readonly options: readonly (keyof ApproximationOptions)[];
  whyNot(problem: ResolvedProblem): string | undefined;
  /** Under a budget, the best law that fits; or else the nearest to fitting. */
  propose(task: ApproximationTask): Promise<Candidate>;
}
