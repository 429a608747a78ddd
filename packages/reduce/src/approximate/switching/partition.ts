// Divides a polytope by the planes of the plans' constraints, until few plans can be the best in each part.

import { QuadraticForm, VertexSpace, WorkLimit } from "@polylaw/geometry/internal";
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
  REDUCTION_TOLERANCE,
  scaled,
  subtract,
  type Vector,
  type Worker,
} from "@polylaw/numerics/internal";
import { leastBy } from "../../vectors.js";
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
import type { Sequence } from "./sequences.js";

const { onPlanFacet, sameCost, samePlanGain, tableRadius } = REDUCTION_TOLERANCE;
const WORK_OF_ROW = 10;

/** A cell, and the plans that may act in it. The first meets its hard constraints on all of it. A hole has none. */
export interface Leaf {
  readonly rows: Matrix;
  readonly list: readonly Plan[];
}

export interface PartitionJob {
  readonly rows: Matrix;
  readonly sequences: readonly Sequence[];
}

/** A plan, with those of its rows that cross the cell. */
interface Plan {
  readonly sequence: number;
  readonly rows: Matrix;
}

const formAt = (M: Matrix, point: Vector): number => dot(apply(M, point), point);

/** -1 if the row holds on the cell, 1 if it is broken on all of it, and 0 if it crosses it. */
function sideOf(row: Vector, { corners }: Polytope): number {
  let [low, high] = [Infinity, -Infinity];
  for (const corner of corners) {
    const height = dot(row, corner);
    [low, high] = [Math.min(low, height), Math.max(high, height)];
  }
  const slack = onPlanFacet * largest(row.slice(0, -1));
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
  private within(cell: Polytope, plans: readonly Plan[]): Plan[] {
    const { space } = this;
    return plans.flatMap(({ sequence, rows }) => {
      space.charge(WORK_OF_ROW * rows.length * cell.corners.length);
      const sides = rows.map((row) => sideOf(row, cell));
      const open = rows.filter((_, i) => sides[i] === 0);
      const isOut = sides.includes(1) || (open.length > 1 && !hasRoom(space, [...cell.rows, ...open], tableRadius));
      return isOut ? [] : { sequence, rows: open };
    });
  }

  private end({ rows }: Polytope, list: readonly Plan[]): void {
    if (this.leaves.push({ rows, list }) > MAX_REGIONS)
      throw new LimitError(
        "iterations",
        `its partition is past the limit of ${MAX_REGIONS} regions; allow fewer switches`,
      );
  }

  private split(cell: Polytope, row: Vector, visit: (part: Polytope) => void): void {
    for (const sign of [1, -1]) {
      const part = polytopeOf(this.space, [...cell.rows, scaled(withUnitNormal(row), sign)], tableRadius / 10);
      if (part) visit(part);
    }
  }

  private haveOneGain([first, ...others]: readonly Plan[]): boolean {
    const { gain } = this.sequences[first.sequence];
    return others.every(({ sequence }) => largestEntry(subtract(this.sequences[sequence].gain, gain)) <= samePlanGain);
  }

  /** Whether a plan that is feasible on the whole cell is as cheap as another, wherever that one is feasible. */
  private undercuts(cell: Polytope, whole: Sequence, other: Plan): boolean {
    const { space } = this;
    const { active, excess } = this.sequences[other.sequence];
    if ([...whole.active].every((key) => active.has(key))) return true;
    const rows = [...cell.rows, ...other.rows];
    const corners = other.rows.length > 0 ? cornersOf(space, rows) : cell.corners;
    const difference = subtract(whole.excess, excess);
    const tie = sameCost * largest(corners.map((corner) => formAt(excess, corner)));
    if (corners.some((corner) => formAt(difference, corner) > tie)) return false;
    return !inside(space, rows, () => space.refute(QuadraticForm.of(difference).plus(-2 * tie)));
  }

  /** Where some plan meets all the constraints, the cheapest such one acts. */
  feasible(cell: Polytope, given: readonly Plan[]): void {
    const { sequences } = this;
    let plans = this.within(cell, given);
    if (plans.length === 0) {
      const hardOnly = sequences.map(({ hard }, sequence) => ({ sequence, rows: hard }));
      this.relaxed(cell, hardOnly);
      return;
    }
    const middle = middleOf(cell.corners);
    const costOf = ({ sequence }: Plan): number => formAt(sequences[sequence].excess, middle);
    const wholes = plans.filter(({ rows }) => rows.length === 0).sort((a, b) => costOf(a) - costOf(b));
    for (const whole of wholes)
      if (plans.includes(whole))
        plans = plans.filter((other) => other === whole || !this.undercuts(cell, sequences[whole.sequence], other));
    const first = wholes.find((whole) => plans.includes(whole));
    const crossing = plans.filter(({ rows }) => rows.length > 0);
    if (first && this.haveOneGain(plans)) this.end(cell, [first]);
    else if (first && (plans.length <= this.longest || crossing.length === 0))
      this.end(cell, [first, ...plans.filter((other) => other !== first)]);
    else {
      // The plan with the fewest active constraints rules out the most others.
      const { rows } = leastBy(crossing, ({ sequence }) => sequences[sequence].active.size);
      const cut = leastBy(rows, (row) => -dot(withUnitNormal(row), middle));
      this.split(cell, cut, (part) => this.feasible(part, plans));
    }
  }

  /** The sum of the soft rows that a point breaks, which is at most the violation everywhere. */
  private violationNear({ sequence }: Plan, point: Vector): Vector {
    const { soft } = this.sequences[sequence];
    const broken = soft.map((row) => Number(dot(row, point) > 0));
    return combine(broken, soft, point.length);
  }

  /** Elsewhere, of the plans that meet the hard constraints, the one with the least weighted violation of the others. */
  private relaxed(cell: Polytope, given: readonly Plan[]): void {
    const { space, sequences } = this;
    const all = this.within(cell, given);
    if (all.length === 0) {
      this.end(cell, []);
      return;
    }
    const middle = middleOf(cell.corners);
    const planes = new Map(all.map((plan) => [plan, this.violationNear(plan, middle)]));
    const planeOf = (plan: Plan): Vector => planes.get(plan) ?? filled(middle.length);
    const held = all.filter(({ rows }) => holds(rows, middle));
    const best = leastBy(held.length > 0 ? held : all, (plan) => dot(planeOf(plan), middle));
    const kinksOf = ({ sequence }: Plan): Matrix => sequences[sequence].soft.filter((row) => sideOf(row, cell) === 0);
    // The violation is convex, so if a plan's plane is above it at some corners, that plan is between them too.
    const isBeaten = (plan: Plan): boolean =>
      (plan.rows.length > 0 ? cornersOf(space, [...cell.rows, ...plan.rows]) : cell.corners).every((corner) => {
        const own = dot(this.violationNear(best, corner), corner);
        return (
          dot(planeOf(plan), corner) >=
          own - sameCost * dot(planeOf(best), middle) - onPlanFacet * largest(planeOf(best))
        );
      });
    const plans = best.rows.length > 0 ? all : all.filter((plan) => plan === best || !isBeaten(plan));
    const { gain } = sequences[best.sequence];
    const other = plans.find(({ sequence }) => largestEntry(subtract(sequences[sequence].gain, gain)) > samePlanGain);
    const cut =
      best.rows[0] ??
      (other &&
        [addScaled(planeOf(best), -1, planeOf(other)), ...other.rows, ...kinksOf(other), ...kinksOf(best)].find(
          (row, k) => sideOf(row, cell) === 0 && (k > 0 || kinksOf(other).length + kinksOf(best).length === 0),
        ));
    if (cut) this.split(cell, cut, (part) => this.relaxed(part, plans));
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
    const cell = polytopeOf(space, rows, tableRadius);
    const plans = sequences.map(({ hard, soft }, sequence) => ({
      sequence,
      rows: [...hard, ...soft.map(withUnitNormal)],
    }));
    if (cell) partitioner.feasible(cell, plans);
    return partitioner.leaves;
  };
};
