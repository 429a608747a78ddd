// V = the cost of a law whose regions overlap: at each state, the least of the candidates that hold it. The candidate
// that acts has that cost, so it is enough that some candidate at the next state is cheaper by the rate.

import type { CostFunction, Piece, Terms } from "@polylaw/controller/internal";
import { type Packed, pack, type QuadraticForm, worstExcess } from "@polylaw/geometry/internal";
import {
  add,
  addScaled,
  apply,
  dot,
  largest,
  largestEntry,
  type Matrix,
  scaled,
  TOLERANCE,
  unit,
  type Vector,
} from "@polylaw/numerics";
import { type Fault, firstOf, REASONS } from "../fault.js";
import { LyapunovConditions } from "./conditions.js";
import type { NormalisedLoop } from "./normalised-loop.js";
import type { Step } from "./steps.js";

/** Within a box of this radius, the faces speak for all the states, by scaling. */
const CORE = 1e-4;
const MAX_DEPTH = 200;

/** The law's regions with their costs. A cost that is a quadratic form but for rounding is taken to be one. */
export function costPieces(loop: NormalisedLoop, { P: extra }: CostFunction): Piece[] {
  return (loop.system.controller?.law.regions ?? []).map(({ A, b, value: { P: own, q, r } }) => {
    const P = extra ? add(own, extra) : own;
    const { M } = loop.formOf({ P, q, r });
    return largest(M[M.length - 1]) <= TOLERANCE.proof * largestEntry(M) ? { A, b, P } : { A, b, P, q, r };
  });
}

interface Goal {
  readonly map: Packed;
  readonly before: QuadraticForm;
  readonly rate: number;
  readonly beyond: readonly QuadraticForm[];
  /** Whether only the candidates at the origin count. */
  readonly isInCore: boolean;
}

export class CostConditions extends LyapunovConditions {
  constructor(loop: NormalisedLoop, V: CostFunction) {
    super(loop, costPieces(loop, V), true);
  }

  override stepsOf(cell: number): { steps: Step[]; isWhole: boolean } {
    const { plain, cells, system } = this.loop;
    const middle = plain.on(cells[cell], 0, () => plain.extent().middle);
    return { steps: middle ? [{ cell, piece: system.modes[cell].lawRegion ?? 0, middle }] : [], isWhole: true };
  }

  override checkFall(step: Step, { rate, bound }: Terms): Fault | undefined {
    const { plain, cells, faces, reach } = this.loop;
    const cell = cells[step.cell];
    const { form: before, cone } = this.pieces[step.piece];
    const beyond = bound === undefined ? [] : [before.times(-1).plus(bound)];
    const goal = { map: cell.map, before, rate, beyond, isInCore: false };
    if (!cone || !cell.cone) return this.onStep(step, reach, beyond, () => this.decide(goal, 0));
    if (!cell.isAtRest) return this.restless();
    const shrunk = faces.map(({ rows }) => rows.map((row) => row.with(-1, CORE * row[row.length - 1])));
    return firstOf(shrunk, (face) => {
      const onCore = (): Fault | undefined => this.decide({ ...goal, beyond: [], isInCore: true }, 0);
      return (
        plain.on(pack(face), 0, () => plain.on(cell.cone as Packed, reach, onCore)) ??
        this.onStep(step, reach, beyond, () => plain.on(pack([face[1]]), 0, () => this.decide(goal, 0)))
      );
    });
  }

  private cheapestAt(point: Vector, isInCore: boolean): CostConditions["pieces"][number] | undefined {
    const holders = this.boxIndex
      .near({ min: point, max: point })
      .map((k) => this.pieces[k])
      .filter(({ rows, cone }) => (cone || !isInCore) && worstExcess(rows, point) <= this.loop.reach / 2);
    return holders.length > 0 ? holders.reduce((a, b) => (b.form.at(point) < a.form.at(point) ? b : a)) : undefined;
  }

  /** Splits the polytope until, on each part, one candidate is low enough at the next state, or undercuts this one now. */
  private decide(goal: Goal, depth: number): Fault | undefined {
    const { plain, reach } = this.loop;
    const { map, before, rate, beyond, isInCore } = goal;
    const split = (row: Vector, through: Packed, slack: number): Fault | undefined =>
      firstOf([1, -1], (side) =>
        plain.within(pack([scaled(row, side)]), through, side * slack, () => this.decide(goal, depth + 1)),
      );
    const { middle } = plain.extent();
    const successor = this.cheapestAt(apply(map.rows, middle), isInCore);
    const [facet]: Matrix = successor && depth < MAX_DEPTH ? plain.broken(successor, map, reach) : [];
    if (facet) return split(facet, map, 0.75 * reach);

    // With no candidate at the next state, only an excuse can pass.
    const difference = successor ? successor.form.after(map.rows).minus(before, rate) : before.times(0).plus(1);
    const failure = depth < MAX_DEPTH ? plain.refute(difference, beyond) : { point: middle, isCertain: false };
    if (!failure) return undefined;
    const { point } = failure;
    const [value, next] = [before.at(point), apply(map.rows, point)];
    const nextValue = this.cheapestAt(next, isInCore)?.form.at(next) ?? Infinity;
    const rival = this.cheapestAt(point, isInCore);
    const isUndercut = rival && rival.form.at(point) < value * (1 - Math.sqrt(TOLERANCE.proof));
    if (depth >= MAX_DEPTH || (!isUndercut && nextValue >= rate * value))
      return {
        ...this.faultAt("fall", nextValue < Infinity ? REASONS.fall : REASONS.stay, failure, before),
        nextValue,
      };
    if (isUndercut) {
      const [edge] = plain.broken(rival, plain.whole, reach);
      if (edge) return split(edge, plain.whole, 0.75 * reach);
      if (!plain.refute(difference, [rival.form.minus(before)])) return undefined;
    }
    const { min, max } = plain.extent();
    const widths = addScaled(max, -1, min);
    const axis = unit(widths.map((_, j) => Number(j === widths.indexOf(largest(widths)))));
    return split(axis.with(-1, -dot(axis, addScaled(min, 1, max)) / 2), plain.whole, 0);
  }
}
