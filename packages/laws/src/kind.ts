// What each kind of law provides. All laws are in the user's units.

import type { Partition, Region } from "@polylaw/geometry";
import type { Frame, Inequalities, JobOptions, Matrix, Size, Vector } from "@polylaw/numerics";
import type { ResolvedProblem } from "@polylaw/problem";
import type { Evaluator } from "./evaluator/description.js";
import type { Setting } from "./evaluator/parts.js";
import type { Gain, GainRegion, LiftedPiece } from "./gain.js";
import type { Point } from "./shift.js";

/** u = F x + g where A x <= b, in the user's units. */
export interface RegionLaw {
  /** "regions" do not overlap. "candidates" may, and of those that hold a point the cheapest applies. */
  readonly kind: "regions" | "candidates";
  readonly regions: readonly Region[];
}

/** Some of the inputs, and how their gain is chosen at a state. */
export interface Block {
  readonly inputs: Vector;
  readonly gains: readonly Gain[];
  /** Any that holds the state may apply. `frame` is the box around the domain. */
  regions?(frame: Frame): readonly GainRegion[];
  /** Where no region holds the state, the first of these that does applies. */
  readonly separator?: readonly GainRegion[];
  /** The highest applies. */
  readonly pieces?: readonly LiftedPiece[];
}

/** What a stored law is checked against. */
export interface Shape {
  readonly problem: ResolvedProblem;
  readonly parameters: Size;
  readonly inputs: Size;
}

export interface LawSetting extends Setting {
  readonly problem: ResolvedProblem;
  /** Of the law's `domain`. */
  readonly partition: Partition;
}

/** An input; and the cost, or the number of the cell, if the law knows it. Null is outside the domain. */
export type Answer = { readonly u: number[]; readonly value?: number; readonly region?: number } | null;

export interface LawKind<Law> {
  /** Whether a reduced law of this kind is the optimum. Absent where it may be either. */
  readonly isExact?: boolean;
  /** Its regions tile the domain; or they overlap, and the one whose value is least applies. */
  readonly cover?: "partition" | "cheapest";
  /** What one of its cells is called, and a sentence on which of them applies. */
  readonly words: { readonly cell: readonly [one: string, many?: string]; readonly rule: string };
  /** Throws an `InputError` unless the structure is sound. Only `verify` says whether the law is what it claims to be. */
  check(law: Law, shape: Shape): void;
  /** Polytopes whose union is the domain; or, for a law that solves a program, holds it. */
  domain(law: Law): readonly Inequalities[];
  /** Absent if the device solves a program, and does not look its input up. */
  blocks?(law: Law, inputs: number): readonly Block[];
  describe(law: Law, setting: LawSetting, options: JobOptions): Evaluator | Promise<Evaluator>;
  /** The law at some points, before any clipping to the constraints. Any memory follows the input. */
  answerer(law: Law, setting: LawSetting): (points: Matrix) => Answer[];

  /** The same law over the deviations from a point. Absent if the device solves a program. */
  about?(law: Law, point: Point): Law;
  /** Its own bounds on each input. Null is none. */
  clip?(law: Law): Record<"min" | "max", readonly (number | null)[]>;
  /** How many numbers it hands on from one step to the next. They follow the state in x, and the input in u. */
  memory?(law: Law): number;
  /** The affine cells of its closed loop, where they are not its regions. They overlap by the slack, as a share of the box. */
  cells?(law: Law, setting: Pick<LawSetting, "partition" | "limits">, slack: number): readonly GainRegion[];
  /** Sets that a picture shows under its cells, with their names. */
  backdrop?(law: Law): readonly { readonly sets: readonly Inequalities[]; readonly name: string }[];
  /** For a law that is made with its own Lyapunov function: that, where it is defined, and what it is. */
  lyapunov?(law: Law): { valueAt(x: Vector): number | null; readonly meaning: string };
  /** What an export says of it, besides its size. */
  facts?(law: Law): object;
}
