// Halves boxes: first those for which no gain will do, and then those whose gain is worst.

import { setOfRows, type VertexSpace } from "@polylaw/geometry/internal";
import type { BoxLaw, BoxNode } from "@polylaw/laws/internal";
import {
  counted,
  filled,
  LimitError,
  type Matrix,
  REDUCTION_TOLERANCE,
  type Runner,
  range,
  type Vector,
} from "@polylaw/numerics/internal";
import { sumOf } from "../../vectors.js";
import { isViolation, type Violation } from "../gain.js";
import { gainInUnits, type Plant, type Setting, showPlace } from "../plant.js";
import { boxAround, cornersOf, hasRoom } from "../polytopes.js";

/** A side is not halved while another is this many times as long. */
const MOST_ASPECT = 8;
/** Only this many of the longest sides are tried. */
const MOST_AXES = 3;

/** A job: the box is the part of the domain where the rows hold. */
export interface BoxJob {
  readonly rows: Matrix;
  /** How often the checker has rejected a gain here. */
  readonly rejections: number;
}

export interface Fitted {
  readonly gain: Matrix;
  /** What the tolerance is compared with. */
  readonly error: number;
  /** What the box adds to the loop's cost, in any unit. */
  readonly loss: number;
  /** The most that the plan costs above the optimal one. */
  readonly costBound?: number;
}

/** A gain for a box, or what none can meet. */
export type BoxFit = Fitted | Violation;

export interface Leaf extends BoxJob {
  /** The box's place in the dyadic grid. It may reach outside the domain. */
  readonly min: Vector;
  readonly max: Vector;
  readonly fit: BoxFit;
  /** `turn` counts the splits before it. */
  split?: { readonly axis: number; readonly at: number; readonly turn: number; readonly parts: readonly Leaf[] };
}

type Box = Omit<Leaf, "fit" | "split">;
type Halving = { readonly axis: number; readonly at: number; readonly parts: readonly Box[] };
export type Measure = "error" | "loss";

export interface TreeOptions {
  readonly domain: readonly Matrix[];
  /** Whether each axis is tried, as in a k-d tree; or the longest side is halved, as in a grid. */
  readonly choosesAxis: boolean;
  readonly depth: number;
  readonly mostBoxes: number;
}

const widthsOf = ({ min, max }: Box): Vector => max.map((high, j) => high - min[j]);

export class Tree {
  /** The splits so far. */
  turns = 0;
  private readonly space: VertexSpace;
  private readonly plant: Plant;
  private readonly run: Runner<BoxJob, BoxFit>;
  private readonly options: TreeOptions;
  private root!: Leaf;
  /** The boxes that the depth allows no split of. */
  private readonly final = new Set<Leaf>();

  private constructor({ space, plant }: Setting, run: Tree["run"], options: TreeOptions) {
    this.space = space;
    this.plant = plant;
    this.run = run;
    this.options = options;
  }

  /** A tree in which each box has a gain. */
  static async grown(setting: Setting, run: Tree["run"], options: TreeOptions): Promise<Tree> {
    const tree = new Tree(setting, run, options);
    const { plant } = setting;
    const box = { rows: [], rejections: 0, min: filled(plant.states, -1), max: filled(plant.states, 1) };
    const [fit] = await run([box]);
    tree.root = { ...box, fit };
    await tree.complete();
    return tree;
  }

  /** The boxes after that many splits. */
  leaves(turns = this.turns, top = this.root): Leaf[] {
    return top.split && top.split.turn < turns ? top.split.parts.flatMap((part) => this.leaves(turns, part)) : [top];
  }

  /** The box that holds a point, with any that the law joins to it. */
  leavesLike(point: Vector): Leaf[] {
    const under = (leaf: Leaf): Leaf[] => this.leaves(Infinity, leaf);
    const isJoined = (leaves: Leaf[]): boolean =>
      new Set(leaves.map(({ fit }) => `${(fit as Fitted).gain}`)).size === 1;
    let leaf = this.root;
    while (leaf.split && !isJoined(under(leaf)))
      leaf = leaf.split.parts[Number(point[leaf.split.axis] > leaf.split.at)];
    return under(leaf);
  }

  /** The most times that any side has been halved. */
  depth(turns = this.turns): number {
    return this.leaves(turns).reduce((most, leaf) => Math.max(most, 1 - Math.log2(Math.min(...widthsOf(leaf)))), 0);
  }

  /** Neighbours with one gain are joined. */
  law(turns = this.turns): BoxLaw {
    const { frame } = this.plant;
    const nodeOf = ({ split, fit }: Leaf): BoxNode => {
      if (!split || split.turn >= turns) return gainInUnits((fit as Fitted).gain, this.plant);
      const { axis, at, parts } = split;
      const [below, above] = parts.map(nodeOf);
      if ("F" in below && "F" in above && `${below.F} ${below.g}` === `${above.F} ${above.g}`) return below;
      return { axis, at: frame.centre[axis] + at * frame.halfWidth[axis], below, above };
    };
    const domain = this.options.domain.map((rows) => setOfRows(rows, frame));
    return { kind: "boxes", domain, tree: nodeOf(this.root) };
  }

  /** Halves a side until both halves meet the domain. `pick` gives the axis each time. */
  private halving(given: Box, pick: (box: Box) => number): Halving | undefined {
    const { domain, depth } = this.options;
    for (let box = given; ; ) {
      const axis = pick(box);
      if (widthsOf(box)[axis] <= 2 ** (1 - depth)) return undefined;
      const { rows, rejections, min, max } = box;
      const at = (min[axis] + max[axis]) / 2;
      const side = (sign: number): Matrix => [...rows, [...filled(min.length).with(axis, sign), -sign * at]];
      const parts = [
        { rows: side(1), rejections, min, max: max.with(axis, at) },
        { rows: side(-1), rejections, min: min.with(axis, at), max },
      ];
      const met = parts.filter((part) =>
        domain.some((facets) => hasRoom(this.space, [...part.rows, ...facets], REDUCTION_TOLERANCE.splitSize)),
      );
      if (met.length !== 1) return met.length === 2 ? { axis, at, parts } : undefined;
      box = { ...met[0], rows };
    }
  }

  private halvingsOf({ rows, rejections, min, max }: Leaf): Halving[] {
    const box = { rows, rejections, min, max };
    const widths = widthsOf(box);
    const longest = (own: Box): number => widthsOf(own).indexOf(Math.max(...widthsOf(own)));
    const axes = range(widths.length)
      .filter((j) => MOST_ASPECT * widths[j] > Math.max(...widths))
      .sort((a, b) => widths[b] - widths[a])
      .slice(0, MOST_AXES);
    const chosen = (this.options.choosesAxis ? axes : []).flatMap((axis) => this.halving(box, () => axis) ?? []);
    return chosen.length > 0 ? chosen : [this.halving(box, longest) ?? []].flat();
  }

  private async split(leaves: readonly Leaf[], measure: Measure): Promise<void> {
    const choices = leaves.map((leaf) => this.halvingsOf(leaf));
    const boxes = choices.flat().flatMap(({ parts }) => parts);
    const results = await this.run(boxes.map(({ rows, rejections }) => ({ rows, rejections })));
    const fits = new Map(boxes.map((box, k) => [box, results[k]]));
    for (const [k, leaf] of leaves.entries()) {
      // A gain that will do for a box will do for its parts.
      const fitOf = (box: Box): BoxFit => {
        const own = fits.get(box) as BoxFit;
        return isViolation(own) && !isViolation(leaf.fit) ? { ...leaf.fit, loss: 0 } : own;
      };
      const total = ({ parts }: Halving, of: (fit: BoxFit) => number): number => sumOf(parts, (box) => of(fitOf(box)));
      const excess = (fit: BoxFit): number => (isViolation(fit) ? 0.1 + fit.excess : 0);
      const size = (fit: BoxFit): number => (isViolation(fit) ? 0 : fit[measure]);
      const [best] = choices[k].sort(
        (a, b) => total(a, excess) - total(b, excess) || total(a, size) - total(b, size) || 0,
      );
      if (best)
        leaf.split = { ...best, turn: this.turns++, parts: best.parts.map((box) => ({ ...box, fit: fitOf(box) })) };
      else this.final.add(leaf);
    }
  }

  /** Names the box, and what it could not do. */
  stopAt(leaf: Leaf, failure: string, ownLimit?: string): LimitError {
    const { depth, mostBoxes, domain } = this.options;
    const limit = this.final.has(leaf) ? `its depth of ${depth}` : `its limit of ${counted(mostBoxes, "box", "boxes")}`;
    const { min, max } = boxAround(domain.flatMap((facets) => cornersOf(this.space, [...leaf.rows, ...facets])));
    const [from, to] = [min, max].map((corner) => showPlace(corner, this.plant));
    return new LimitError("iterations", `at ${ownLimit ?? limit}, in the box from ${from} to ${to}, ${failure}`);
  }

  private async complete(): Promise<void> {
    for (;;) {
      const open = this.leaves().filter(({ fit }) => isViolation(fit));
      if (open.length === 0) return;
      const isFull = this.turns + 1 + open.length > this.options.mostBoxes;
      const stuck = open.find((leaf) => this.final.has(leaf)) ?? (isFull ? open[0] : undefined);
      if (stuck) throw this.stopAt(stuck, `no gain ensures that ${(stuck.fit as Violation).condition}`);
      await this.split(open, "error");
    }
  }

  /** Splits boxes whose gains the checker has turned down. */
  async reject(violations: ReadonlyMap<Leaf, Violation>): Promise<void> {
    for (const [leaf, violation] of violations)
      Object.assign(leaf, { fit: violation, rejections: leaf.rejections + 1 });
    await this.complete();
  }

  /** Splits boxes that are poor, the worst by some measure first, while there is room. Gives the worst that is left. */
  async improve(
    isPoor: (fit: Fitted) => boolean,
    measure: Measure,
    hasRoomLeft = (): boolean => true,
  ): Promise<Leaf | undefined> {
    const sizeOf = ({ fit }: Leaf): number => (fit as Fitted)[measure];
    for (;;) {
      const poor = this.leaves()
        .filter(({ fit }) => isPoor(fit as Fitted))
        .sort((a, b) => sizeOf(b) - sizeOf(a) || 0);
      const count = Math.min(1 + (this.turns >> 3), this.options.mostBoxes - this.turns - 1);
      const open = poor.filter((leaf) => !this.final.has(leaf)).slice(0, Math.max(count, 0));
      if (open.length === 0 || !hasRoomLeft()) return poor[0];
      await this.split(open, measure);
    }
  }
}
