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
  PROOF_TOLERANCE,
  scaled,
  TOLERANCE,
  toFrame,
  unit,
  type Vector,
} from "@polylaw/numerics/internal";
import { type Fault, firstOf, REASONS } from "../fault.js";
import { LyapunovConditions } from "./conditions.js";
import type { NormalisedLoop } from "./normalised-loop.js";
import { depthOf } from "./origin.js";
import type { Step } from "./steps.js";

/** Within a box of this radius, the faces speak for all the states, by scaling. */
const CORE = 1e-4;
const MAX_DEPTH = 200;
const MAX_HALVINGS = 80;
const { offsetNoise, rowNoise } = PROOF_TOLERANCE;

const holdsOrigin = (rows: Matrix): boolean => rows.every((row) => depthOf(row) >= -rowNoise);

/** The law's regions with their costs. A cost that is a quadratic form but for rounding is taken to be one. */
export function costPieces(loop: NormalisedLoop, { P: extra }: CostFunction): Piece[] {
  return (loop.system.controller?.law.regions ?? []).map(({ A, b, value: { P: own, q, r } }) => {
    const P = extra ? add(own, extra) : own;
    const { M } = loop.formOf({ P, q, r });
    return largest(M[M.length - 1]) <= offsetNoise * largestEntry(M) ? { A, b, P } : { A, b, P, q, r };
  });
}

interface Goal {
  readonly map: Packed;
  readonly before: QuadraticForm;
  readonly rate: number;
  readonly beyond: readonly QuadraticForm[];
  /** Whether only the candidates that hold the origin count, since only they hold a whole ray. */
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
    if (!cell.isAtRest) return this.restless(step);
    const shrunk = faces.map(({ rows }) => rows.map((row) => row.with(-1, CORE * row[row.length - 1])));
    return firstOf(shrunk, (face) => {
      const onCore = (): Fault | undefined => {
        const fault = this.decide({ ...goal, beyond: [], isInCore: true }, 0);
        return fault && this.inCell(fault, step, rate);
      };
      return (
        plain.on(pack(face), 0, () => plain.on(cell.cone as Packed, reach, onCore)) ??
        this.onStep(step, reach, beyond, () => plain.on(pack([face[1]]), 0, () => this.decide(goal, 0)))
      );
    });
  }

  /** A fault on a ray, at a state of that ray which the cell holds. It is certain if the costs there show it. */
  private inCell(fault: Fault, { cell, piece }: Step, rate: number): Fault {
    const { loop, pieces } = this;
    const isNearOrigin = (row: Vector): boolean => Math.abs(depthOf(row)) > rowNoise && depthOf(row) <= CORE;
    if (!fault.state || !pieces.some(({ rows, cone }) => cone && rows.some(isNearOrigin))) return fault;
    const rows = loop.rowsOf(loop.system.modes[cell].region);
    const costAt = (z: Vector): number =>
      pieces.reduce(
        (least, own) => (worstExcess(own.rows, z) <= 0 ? Math.min(least, own.form.at(z)) : least),
        Infinity,
      );
    let point: Vector = [...toFrame(loop.frame, fault.state), 1];
    for (let k = 0; k < MAX_HALVINGS && worstExcess(rows, point) > 0; k++) point = scaled(point, 0.5).with(-1, 1);
    const [value, nextValue] = [pieces[piece].form.at(point), costAt(apply(loop.cells[cell].map.rows, point))];
    const isCertain = worstExcess(rows, point) <= 0 && value <= costAt(point) && nextValue > rate * value;
    return isCertain
      ? { ...this.faultAt("fall", REASONS.fall, { point, isCertain }, pieces[piece].form), nextValue }
      : { ...fault, isCertain };
  }

  private cheapestAt(point: Vector, isInCore: boolean): CostConditions["pieces"][number] | undefined {
    const holders = this.boxIndex
      .near({ min: point, max: point })
      .map((k) => this.pieces[k])
      .filter(
        ({ rows, cone }) =>
          (!isInCore || (cone && holdsOrigin(rows))) && worstExcess(rows, point) <= this.loop.reach / 2,
      );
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
