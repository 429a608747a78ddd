// What a move must keep to, and what that asks of the input at one point.
import { combine, dot, type Matrix, minimax, norm, scaled, type Vector } from "@polylaw/numerics";
import { isDriven, type NamedRow, type Plant, type PlantMode } from "../plant.js";

/** An excess this small, as a share of an input's or the domain's size, is rounding. */
export const SLACK = 1e-10;
/** A row in which the input has less than this share is not moved by it. */
const UNMOVED = 1e-9;

export const STAYS = "the next state stays in the region";
export const FALLS = "the Lyapunov function falls";

/** onPoint . point + onInput . input <= rate * V. The longer of the two parts that matter has unit length. */
export interface Condition {
  readonly name: string;
  readonly onPoint: Vector;
  /** Empty if the input has no say. */
  readonly onInput: Vector;
  readonly rate: number;
}

/** A condition at one point: onInput . input + excess <= 0. */
export interface Demand {
  readonly point: Vector;
  readonly condition: Condition;
  readonly excess: number;
}

export function conditionOf({ name, row }: NamedRow, { states }: Plant, rate = 0): Condition {
  const [onPoint, onInput] = [row.slice(0, states + 1), row.slice(states + 1)];
  const isMoved = norm(onInput) > UNMOVED * norm(row);
  const factor = 1 / (isMoved ? norm(onInput) : norm(onPoint.slice(0, -1)) || 1);
  return {
    name,
    onPoint: scaled(onPoint, factor),
    onInput: isMoved ? scaled(onInput, factor) : [],
    rate: rate * factor,
  };
}

/** A row on the next point, whatever the disturbance. */
export function onNext(plant: Plant, { next }: PlantMode, { name, row }: NamedRow, rate = 0): Condition {
  const push = plant.disturbance.reduce((most, w) => Math.max(most, dot(w, row)), -Infinity);
  const pushed = plant.disturbance.length > 0 ? row.with(-1, row[plant.states] + push) : row;
  return conditionOf({ name, row: combine(pushed, next) }, plant, rate);
}

/** A wall, moved in: toward the origin by a share of its distance; or, if the loop is driven, as far as the input can follow. */
export function drawnIn(plant: Plant, row: Vector, margin: number): Vector {
  const offset = row[plant.states];
  return row.with(-1, offset + margin * (isDriven(plant) ? norm(row.slice(0, plant.moved)) : Math.abs(offset)));
}

/** The hard limits, and a next point within the walls, each with a margin. */
export const stayingConditions = (plant: Plant, walls: Matrix, margin: number, mode = plant.modes[0]): Condition[] => [
  ...plant.moveLimits.map((limit) => conditionOf(limit, plant)),
  ...[...plant.nextLimits, ...walls.map((row) => ({ name: STAYS, row }))].map(({ name, row }) =>
    onNext(plant, mode, { name, row: drawnIn(plant, row, margin) }),
  ),
];

/** V(next) <= rate * V, where V is the highest of the planes. */
export const fallingConditions = (plant: Plant, planes: Matrix, rate: number): Condition[] =>
  planes.map((row) => onNext(plant, plant.modes[0], { name: FALLS, row }, rate));

/** The conditions that can bind at a point where V has a value. Of a single input's, those are the two tightest. */
export function demandsAt(conditions: readonly Condition[], point: Vector, value = 0): Demand[] {
  const demands: Demand[] = [];
  const tightest: (Demand | undefined)[] = [undefined, undefined, undefined];
  for (const condition of conditions) {
    const { onPoint, onInput, rate } = condition;
    const excess = dot(onPoint, point) - rate * value;
    const side = onInput.length === 0 ? 0 : onInput.length > 1 ? -1 : onInput[0] > 0 ? 1 : 2;
    if (side < 0) demands.push({ point, condition, excess });
    else if (excess > (tightest[side]?.excess ?? (side === 0 ? SLACK : -Infinity)))
      tightest[side] = { point, condition, excess };
  }
  return [...tightest.flatMap((demand) => demand ?? []), ...demands];
}

/** If no input meets the conditions at the point, what follows from them and is false there: row . point <= rate * V. */
export function contradictionAt(
  conditions: readonly Condition[],
  point: Vector,
  value = 0,
): { row: Vector; rate: number } | undefined {
  const demands = demandsAt(conditions, point, value);
  const [first] = demands;
  if (!first) return undefined;
  const inputs = first.condition.onInput.length;
  if (inputs === 0) return { row: first.condition.onPoint, rate: first.condition.rate };
  const rows = demands.map(({ condition, excess }) => [...condition.onInput, excess]);
  const best =
    inputs > 1
      ? minimax(rows, inputs)
      : { value: demands.length > 1 ? (first.excess + demands[1].excess) / 2 : -1, held: [0, 1], weights: [0.5, 0.5] };
  if (best.value <= SLACK) return undefined;
  const held = best.held.map((k) => demands[k].condition);
  return {
    row: combine(
      best.weights,
      held.map(({ onPoint }) => onPoint),
    ),
    rate: dot(
      best.weights,
      held.map(({ rate }) => rate),
    ),
  };
}
