// Laws that are smaller than the table of critical regions. All are in the user's units.
import type { Region } from "@polylaw/geometry";
import type { Inequalities, Matrix, Vector } from "@polylaw/numerics";
import type { Controller, RegionLaw } from "../controller.js";

export interface Gain {
  readonly F: Matrix;
  readonly g: Vector;
}

/** u = F x + g where A x <= b. */
export interface GainRegion extends Inequalities, Gain {}

/** Regions that do not overlap, and have no cost of their own. */
export interface MergedLaw {
  readonly kind: "regions";
  readonly regions: readonly GainRegion[];
}

/** Regions that may overlap. Of those that hold a state, the one whose value is least applies. */
export interface CandidateLaw {
  readonly kind: "candidates";
  readonly regions: readonly Region[];
}

/** A law that keeps its domain apart, gives its inputs block by block, and then clips them. */
interface BlockLaw<Block> {
  /** Polytopes whose union is the domain. */
  readonly domain: readonly Inequalities[];
  /** Null where an input has no such bound. */
  readonly min: readonly (number | null)[];
  readonly max: readonly (number | null)[];
  /** Each input is in one block, and has a row in each of that block's gains. */
  readonly blocks: readonly (Block & { readonly inputs: readonly number[] })[];
}

export interface ClippedBlock {
  /** They may overlap, and reach past the domain. Any that holds the state applies. */
  readonly regions: readonly GainRegion[];
  /** Where no region holds the state, the first of these that does applies. */
  readonly separator: readonly GainRegion[];
}

export interface ClippedLaw extends BlockLaw<ClippedBlock> {
  readonly kind: "clipped";
}

/** The piece whose q'x + r is highest applies. */
export interface LiftedPiece extends Gain {
  readonly q: Vector;
  readonly r: number;
}

export interface LiftedLaw extends BlockLaw<{ readonly pieces: readonly LiftedPiece[] }> {
  readonly kind: "lifting";
}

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
}

/** A state whose entry number `axis`, counted from zero, is at most `at` goes below. */
export interface BoxSplit {
  readonly axis: number;
  readonly at: number;
  readonly below: BoxNode;
  readonly above: BoxNode;
}

export type BoxNode = BoxSplit | Gain;

/** A gain for each box of a grid or a k-d tree. Its input is clipped to the problem's bounds. */
export interface BoxLaw {
  readonly kind: "boxes";
  /** Polytopes whose union is the domain. */
  readonly domain: readonly Inequalities[];
  readonly tree: BoxNode;
}

export const isSplit = (node: BoxNode): node is BoxSplit => "axis" in node;
export const gainsOf = (node: BoxNode): Gain[] =>
  isSplit(node) ? [...gainsOf(node.below), ...gainsOf(node.above)] : [node];

export const SCHEMES = ["cost", "weight", "memory", "outer"] as const;
export type Scheme = (typeof SCHEMES)[number];

/**
 * Two polytopes, each where no row times x is above one. With the largest such products as their gauges, V(x, a) is
 * a times the outer gauge, plus 1 - a times the inner. In the inner polytope u = K x. In the rest of the outer one
 * u = K x + T v, for the least v that keeps the limits and the scheme's condition, where a* makes V(x, a*) one:
 * - cost: V(next, a*) <= rate.
 * - weight: V(next, a) <= rate, for the least a that is found.
 * - memory: V(next, a) <= rate min(1, V(x, a')), for the least a that is found, where a' is the last step's.
 * - outer: V(next, 1) <= rate V(x, 1).
 */
export interface InterpolatedLaw extends Record<"outer" | "inner" | "K" | "T", Matrix> {
  readonly kind: "interpolation";
  readonly scheme: Scheme;
  readonly rate: number;
}

export type ReducedLaw = MergedLaw | CandidateLaw | ClippedLaw | LiftedLaw | OnlineLaw | BoxLaw | InterpolatedLaw;

/** How many numbers a law hands on from one step to the next. They follow the state in x, and the input in u. */
export const memoryOf = (law: AnyController["law"]): number =>
  Number(law.kind === "interpolation" && law.scheme === "memory");

/** Whether the device solves a program, and does not just look its input up. */
export const isSolved = (law: AnyController["law"]): law is OnlineLaw | InterpolatedLaw =>
  law.kind === "online" || law.kind === "interpolation";

/** A controller whose law stands for the optimum in fewer bytes. */
export interface ReducedController extends Omit<Controller, "law" | "exportAs"> {
  readonly reduction: { readonly method: string; readonly exact: boolean };
  /** The critical regions, which hold the optimal cost. An approximation has none, and an online law can do without. */
  readonly optimum?: RegionLaw;
  readonly law: ReducedLaw;
}

export type AnyController = Controller | ReducedController;

export const isReduced = (file: unknown): file is ReducedController =>
  (file as ReducedController | null)?.reduction !== undefined;

export const isApproximate = (file: unknown): boolean => isReduced(file) && file.reduction?.exact === false;

/** Every gain of a law, by the inputs that it gives. One that solves a program has none. */
export function blocksOf(law: AnyController["law"], count: number): { inputs: Vector; gains: readonly Gain[] }[] {
  if (isSolved(law)) return [];
  if (law.kind === "lifting") return law.blocks.map(({ inputs, pieces }) => ({ inputs, gains: pieces }));
  if (law.kind === "clipped")
    return law.blocks.map(({ inputs, regions, separator }) => ({ inputs, gains: [...regions, ...separator] }));
  return [
    {
      inputs: Array.from({ length: count }, (_, i) => i),
      gains: law.kind === "boxes" ? gainsOf(law.tree) : law.regions,
    },
  ];
}

/** The bounds to which a law's inputs are clipped: its own, within the problem's. */
export function clipOf(
  law: AnyController["law"],
  { min, max }: { min: Vector; max: Vector },
): { min: Vector; max: Vector } {
  if (!("blocks" in law)) return { min, max };
  const within = (bound: number, i: number): number => Math.min(Math.max(bound, min[i]), max[i]);
  return {
    min: law.min.map((low, i) => within(low ?? -Infinity, i)),
    max: law.max.map((high, i) => within(high ?? Infinity, i)),
  };
}

export const unitSet = (rows: Matrix): Inequalities => ({ A: rows, b: rows.map(() => 1) });

/** Polytopes whose union is the law's domain; or, for an online law, holds it. */
export const domainOf = (law: AnyController["law"]): readonly Inequalities[] =>
  "regions" in law ? law.regions : "outer" in law ? [unitSet(law.outer)] : [law.domain].flat();
