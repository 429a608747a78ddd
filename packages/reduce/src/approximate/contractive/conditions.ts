// What a move must keep to, and what that asks of the input at one point.

import { type VertexSpace, worstExcess } from "@polylaw/geometry/internal";
import {
  combine,
  dot,
  type Matrix,
  minimax,
  norm,
  REDUCTION_TOLERANCE,
  scaled,
  type Vector,
} from "@polylaw/numerics/internal";
import { isDriven, type NamedRow, type Plant, type PlantMode } from "../plant.js";
import { cornersOf, distinct, holds, type Polytope, snapped } from "../polytopes.js";

export const INVARIANCE = "the set is invariant";
export const DECREASE = "the Lyapunov function decreases";

/** The names of constraints are those of the problem file. */
export const showConditions = (names: Iterable<string>): string =>
  [...new Set(names)]
    .sort()
    .map((name) => (name.startsWith("constraints.") ? `${name} holds` : name))
    .join(", and ");

/** onPoint . point + onInput . input <= rate * V. The longer of the two parts that matter has unit length. */
export interface Condition {
  readonly name: string;
  readonly onPoint: Vector;
  /** Empty if it does not depend on the input. */
  readonly onInput: Vector;
  readonly rate: number;
}

/** A condition at one point: onInput . input + excess <= 0. */
export interface PointConstraint {
  readonly point: Vector;
  readonly condition: Condition;
  readonly excess: number;
}

export function conditionOf({ name, row }: NamedRow, { states }: Plant, rate = 0): Condition {
  const [onPoint, onInput] = [row.slice(0, states + 1), row.slice(states + 1)];
  const isMoved = norm(onInput) > REDUCTION_TOLERANCE.inputShare * norm(row);
  const factor = 1 / (isMoved ? norm(onInput) : norm(onPoint.slice(0, -1)) || 1);
  return {
    name,
    onPoint: scaled(onPoint, factor),
    onInput: isMoved ? scaled(onInput, factor) : [],
    rate: rate * factor,
  };
}

/** A row on the next point, whatever the disturbance. */
function onNext(plant: Plant, { next }: PlantMode, { name, row }: NamedRow, rate = 0): Condition {
  const push = worstExcess(plant.disturbance, row);
  const pushed = plant.disturbance.length > 0 ? row.with(-1, row[plant.states] + push) : row;
  return conditionOf({ name, row: combine(pushed, next) }, plant, rate);
}

/** A facet, moved in: toward the origin by a share of its distance; or, if the loop is driven, as far as the input can follow. */
export function drawnIn(plant: Plant, row: Vector, margin: number): Vector {
  const offset = row[plant.states];
  return row.with(-1, offset + margin * (isDriven(plant) ? norm(row.slice(0, plant.moved)) : Math.abs(offset)));
}

/** The hard constraints, and a next point within the facets, each with a margin. */
export const invarianceConditions = (
  plant: Plant,
  facets: Matrix,
  margin: number,
  mode = plant.modes[0],
): Condition[] => [
  ...plant.moveConstraints.map((own) => conditionOf(own, plant)),
  ...[...plant.nextConstraints, ...facets.map((row) => ({ name: INVARIANCE, row }))].map(({ name, row }) =>
    onNext(plant, mode, { name, row: drawnIn(plant, row, margin) }),
  ),
];

/** V(next) <= rate * V, where V is the highest of the planes. */
export const decreaseConditions = (plant: Plant, planes: Matrix, rate: number, mode = plant.modes[0]): Condition[] =>
  planes.map((row) => onNext(plant, mode, { name: DECREASE, row }, rate));

/** Conditions, laid out to be asked at many points. */
export class ConditionTable {
  private readonly conditions: readonly Condition[];
  /** For each, its row on the point; its rate; and the most that an input within its bounds adds, if it is no such bound. */
  private readonly entries: Float64Array;
  /** For each: 0 if it has no input, 1 or 2 if it bounds a single input above or below, and 3 for several inputs. */
  private readonly sides: Uint8Array;

  constructor(conditions: readonly Condition[], { min, max }: Plant["bounds"]) {
    const mostOf = ({ onInput, name }: Condition): number =>
      name === "constraints.u"
        ? Infinity
        : onInput.reduce((sum, entry, i) => sum + (entry === 0 ? 0 : entry * (entry > 0 ? max : min)[i]), 0);
    this.conditions = conditions;
    this.entries = Float64Array.from(conditions.flatMap((own) => [...own.onPoint, own.rate, mostOf(own)]));
    this.sides = Uint8Array.from(conditions, ({ onInput }) =>
      onInput.length === 0 ? 0 : onInput.length > 1 ? 3 : onInput[0] > 0 ? 1 : 2,
    );
  }

  /** The conditions that can bind at a point where V has a value. Of a single input's, those are the two tightest. */
  constraintsAt(point: Vector, value = 0): PointConstraint[] {
    const { conditions, entries, sides } = this;
    const [z, width] = [Float64Array.from(point), point.length];
    const [tightest, excesses] = [[-1, -1, -1], Float64Array.of(REDUCTION_TOLERANCE.constraint, -Infinity, -Infinity)];
    const constraints: PointConstraint[] = [];
    for (let k = 0, at = 0; k < sides.length; k++, at += width + 2) {
      let excess = -entries[at + width] * value;
      for (let j = 0; j < width; j++) excess += entries[at + j] * z[j];
      const side = sides[k];
      if (side === 3) {
        if (excess + entries[at + width + 1] > 0) constraints.push({ point, condition: conditions[k], excess });
      } else if (excess > excesses[side]) {
        tightest[side] = k;
        excesses[side] = excess;
      }
    }
    for (let side = 2; side >= 0; side--)
      if (tightest[side] >= 0)
        constraints.unshift({ point, condition: conditions[tightest[side]], excess: excesses[side] });
    return constraints;
  }

  /** If no input meets the conditions at the point, what follows from them and is false there: row . point <= rate * V. */
  contradictionAt(point: Vector, value = 0): { row: Vector; rate: number } | undefined {
    const constraints = this.constraintsAt(point, value);
    const [first] = constraints;
    if (!first) return undefined;
    const inputs = first.condition.onInput.length;
    if (inputs === 0) return { row: first.condition.onPoint, rate: first.condition.rate };
    const rows = (): Matrix => constraints.map(({ condition, excess }) => [...condition.onInput, excess]);
    // A single input's two bounds conflict by the mean of their excesses.
    const mean = constraints.length > 1 ? (first.excess + constraints[1].excess) / 2 : -1;
    const best = inputs > 1 ? minimax(rows(), inputs) : { value: mean, held: [0, 1], weights: [0.5, 0.5] };
    if (best.value <= REDUCTION_TOLERANCE.constraint) return undefined;
    const held = best.held.map((k) => constraints[k].condition);
    const [onPoints, rates] = [held.map(({ onPoint }) => onPoint), held.map(({ rate }) => rate)];
    return { row: combine(best.weights, onPoints), rate: dot(best.weights, rates) };
  }
}

/** At each point, the conditions of all the modes that may act there: on a boundary, either may. */
export function tablesOf(
  plant: Plant,
  conditionsIn: (mode: PlantMode) => Condition[],
): (point: Vector) => ConditionTable {
  const [conditions, tables] = [plant.modes.map(conditionsIn), new Map<string, ConditionTable>()];
  if (conditions.length === 1) {
    const only = new ConditionTable(conditions[0], plant.bounds);
    return () => only;
  }
  return (point) => {
    const acting = plant.modes.flatMap(({ region }, k) =>
      holds(region, point, REDUCTION_TOLERANCE.membership) ? k : [],
    );
    const joint = (): Condition[] => acting.flatMap((k) => conditions[k]);
    const table = tables.get(`${acting}`) ?? new ConditionTable(joint(), plant.bounds);
    tables.set(`${acting}`, table);
    return table;
  };
}

/** The corners of a polytope's part in each mode. The conditions are convex only within one. */
export const cornersInModes = (space: VertexSpace, { modes }: Plant, { rows, corners }: Polytope): Matrix =>
  modes.length === 1
    ? corners
    : distinct(modes.flatMap(({ region }) => cornersOf(space, [...rows, ...region]).map(snapped)));
