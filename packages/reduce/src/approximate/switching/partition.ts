// Divides a polytope by the planes of the plans' limits, until few plans can be the best in each part.

import { QuadraticForm, VertexSpace, WorkLimit } from "@polylaw/geometry/internal";
import type { Worker } from "@polylaw/numerics";
import {
  addScaled,
  apply,
  combine,
  dot,
  filled,
  LimitError,
  largest,
  largestEntry,
  type Matrix,
  scaled,
  subtract,
  type Vector,
} from "@polylaw/numerics/internal";
import { MAX_REGIONS } from "../fit/refine.js";
import {
  cornersOf,
  hasRoom,
  holds,
  inside,
  middleOf,
  type Polytope,
  polytopeOf,
  withUnitNormal,
} from "../polytopes.js";
import { LEAST_ROOM } from "../tables/table.js";
import type { Sequence } from "./sequences.js";

/** A row that no corner breaks by more, as a share of its slope, holds on a cell. */
const ON_ROW = 2e-9;
/** Costs or violations that differ by less than this share are equal. */
const TIE = 1e-6;
const SAME_GAIN = 1e-10;
const WORK_OF_ROW = 10;

/** A cell, and the plans that may act in it. The first keeps its hard limits on all of it. With none, it is a hole. */
export interface Leaf {
  readonly rows: Matrix;
  readonly list: readonly { readonly sequence: number; readonly rows: Matrix }[];
}

export interface PartitionJob {
  readonly rows: Matrix;
  readonly sequences: readonly Sequence[];
}

/** A plan, with those of its rows that cross the cell. */
interface Rival {
  readonly sequence: number;
  readonly rows: Matrix;
}

const formAt = (M: Matrix, point: Vector): number => dot(apply(M, point), point);
const least = <Item>(items: readonly Item[], by: (item: Item) => number): Item =>
  items.reduce((best, item) => (by(item) < by(best) ? item : best));

/** -1 if the row holds on the cell, 1 if it is broken on all of it, and 0 if it crosses it. */
function sideOf(row: Vector, { corners }: Polytope): number {
  let [low, high] = [Infinity, -Infinity];
  for (const corner of corners) {
    const height = dot(row, corner);
    [low, high] = [Math.min(low, height), Math.max(high, height)];
  }
  const slack = ON_ROW * largest(row.slice(0, -1));
  return high <= slack ? -1 : low >= -slack ? 1 : 0;
}

class Partitioner {
  readonly leaves: Leaf[] = [];
  private readonly space: VertexSpace;
  private readonly sequences: readonly Sequence[];
  private readonly longest: number;

  constructor(space: VertexSpace, sequences: readonly Sequence[], longest: number) {
    [this.space, this.sequences, this.longest] = [space, sequences, longest];
  }

  /** Those that hold somewhere in the cell. */
  private within(cell: Polytope, rivals: readonly Rival[]): Rival[] {
    const { space } = this;
    return rivals.flatMap(({ sequence, rows }) => {
      space.charge(WORK_OF_ROW * rows.length * cell.corners.length);
      const sides = rows.map((row) => sideOf(row, cell));
      const open = rows.filter((_, i) => sides[i] === 0);
      const isOut = sides.includes(1) || (open.length > 1 && !hasRoom(space, [...cell.rows, ...open], LEAST_ROOM));
      return isOut ? [] : { sequence, rows: open };
    });
  }

  private end({ rows }: Polytope, list: readonly Rival[]): void {
    if (this.leaves.push({ rows, list }) > MAX_REGIONS)
      throw new LimitError(
        "iterations",
        `its partition is past the limit of ${MAX_REGIONS} regions; allow fewer switches`,
      );
  }

  private split(cell: Polytope, row: Vector, visit: (part: Polytope) => void): void {
    for (const sign of [1, -1]) {
      const part = polytopeOf(this.space, [...cell.rows, scaled(withUnitNormal(row), sign)], LEAST_ROOM / 10);
      if (part) visit(part);
    }
  }

  private haveOneGain([first, ...others]: readonly Rival[]): boolean {
    const { gain } = this.sequences[first.sequence];
    return others.every(({ sequence }) => largestEntry(subtract(this.sequences[sequence].gain, gain)) <= SAME_GAIN);
  }

  /** Whether a plan that is feasible on the whole cell is as cheap as another, wherever that one is feasible. */
  private undercuts(cell: Polytope, whole: Sequence, other: Rival): boolean {
    const { space } = this;
    const { active, excess } = this.sequences[other.sequence];
    if ([...whole.active].every((key) => active.has(key))) return true;
    const rows = [...cell.rows, ...other.rows];
    const corners = other.rows.length > 0 ? cornersOf(space, rows) : cell.corners;
    const difference = subtract(whole.excess, excess);
    const tie = TIE * largest(corners.map((corner) => formAt(excess, corner)));
    if (corners.some((corner) => formAt(difference, corner) > tie)) return false;
    return !inside(space, rows, () => space.refute(QuadraticForm.of(difference).plus(-2 * tie)));
  }

  /** Where some plan keeps all the limits, the cheapest such one acts. */
  feasible(cell: Polytope, given: readonly Rival[]): void {
    const { sequences } = this;
    let rivals = this.within(cell, given);
    if (rivals.length === 0) {
      this.relaxed(
        cell,
        sequences.map(({ hard }, sequence) => ({ sequence, rows: hard })),
      );
      return;
    }
    const middle = middleOf(cell.corners);
    const costOf = ({ sequence }: Rival): number => formAt(sequences[sequence].excess, middle);
    const wholes = rivals.filter(({ rows }) => rows.length === 0).sort((a, b) => costOf(a) - costOf(b));
    for (const whole of wholes)
      if (rivals.includes(whole))
        rivals = rivals.filter((other) => other === whole || !this.undercuts(cell, sequences[whole.sequence], other));
    const first = wholes.find((whole) => rivals.includes(whole));
    const crossing = rivals.filter(({ rows }) => rows.length > 0);
    if (first && this.haveOneGain(rivals)) this.end(cell, [first]);
    else if (first && (rivals.length <= this.longest || crossing.length === 0))
      this.end(cell, [first, ...rivals.filter((other) => other !== first)]);
    else {
      // The plan with the fewest active limits rules out the most others.
      const { rows } = least(crossing, ({ sequence }) => sequences[sequence].active.size);
      this.split(
        cell,
        least(rows, (row) => -dot(withUnitNormal(row), middle)),
        (part) => this.feasible(part, rivals),
      );
    }
  }

  /** The sum of the soft rows that a point breaks, which is at most the violation everywhere. */
  private violationNear({ sequence }: Rival, point: Vector): Vector {
    const { soft } = this.sequences[sequence];
    return combine(
      soft.map((row) => Number(dot(row, point) > 0)),
      soft,
      point.length,
    );
  }

  /** Elsewhere, of the plans that keep the hard limits, the one with the least weighted violation of the others. */
  private relaxed(cell: Polytope, given: readonly Rival[]): void {
    const { space, sequences } = this;
    const all = this.within(cell, given);
    if (all.length === 0) {
      this.end(cell, []);
      return;
    }
    const middle = middleOf(cell.corners);
    const planes = new Map(all.map((rival) => [rival, this.violationNear(rival, middle)]));
    const planeOf = (rival: Rival): Vector => planes.get(rival) ?? filled(middle.length);
    const held = all.filter(({ rows }) => holds(rows, middle));
    const best = least(held.length > 0 ? held : all, (rival) => dot(planeOf(rival), middle));
    const kinksOf = ({ sequence }: Rival): Matrix => sequences[sequence].soft.filter((row) => sideOf(row, cell) === 0);
    // The violation is convex, so if a rival's plane is above it at some corners, the rival is between them too.
    const isBeaten = (rival: Rival): boolean =>
      (rival.rows.length > 0 ? cornersOf(space, [...cell.rows, ...rival.rows]) : cell.corners).every((corner) => {
        const own = dot(this.violationNear(best, corner), corner);
        return dot(planeOf(rival), corner) >= own - TIE * dot(planeOf(best), middle) - ON_ROW * largest(planeOf(best));
      });
    const rivals = best.rows.length > 0 ? all : all.filter((rival) => rival === best || !isBeaten(rival));
    const { gain } = sequences[best.sequence];
    const other = rivals.find(({ sequence }) => largestEntry(subtract(sequences[sequence].gain, gain)) > SAME_GAIN);
    const cut =
      best.rows[0] ??
      (other &&
        [addScaled(planeOf(best), -1, planeOf(other)), ...other.rows, ...kinksOf(other), ...kinksOf(best)].find(
          (row, k) => sideOf(row, cell) === 0 && (k > 0 || kinksOf(other).length + kinksOf(best).length === 0),
        ));
    if (cut) this.split(cell, cut, (part) => this.relaxed(part, rivals));
    else this.end(cell, [{ ...best, rows: [] }]);
  }
}

/**
 * `longest` is the length of list at which a cell is left whole. The zones share one limit of work, so this is not
 * `portable`: other threads would each count their own, and the outcome would depend on how many there are.
 */
export const partitionWorker: Worker<{ states: number; longest: number; work: number }, PartitionJob, Leaf[]> = (
  { states, longest, work },
  watch,
) => {
  const space = new VertexSpace(states, new WorkLimit(watch, work));
  return ({ rows, sequences }) => {
    const partitioner = new Partitioner(space, sequences, longest);
    const cell = polytopeOf(space, rows, LEAST_ROOM);
    const rivals = sequences.map(({ hard, soft }, sequence) => ({
      sequence,
      rows: [...hard, ...soft.map(withUnitNormal)],
    }));
    if (cell) partitioner.feasible(cell, rivals);
    return partitioner.leaves;
  };
};
