// Invariant sets of plans, for an online law that was not made with `guarantee`.
import type { PlanFunction } from "@polylaw/controller/internal";
import {
  addScaled,
  combineCleanly,
  dotSize,
  filled,
  identity,
  type Matrix,
  multiply,
  norm,
  scaled,
  solveLinear,
  subtract,
  type Vector,
} from "@polylaw/numerics";
import { admissibleRows, setOf } from "@polylaw/optimum/internal";
import { type OnlineLoop, raised } from "@polylaw/verify/internal";

/** Each step is tightened by this share of a row's terms, which is above the tolerance of an LP. */
const STRICTNESS = 1e-8;
/** A row that couples the inputs must hold by this share of their terms. */
const COUPLED = 2e-6;
/** A row whose slope cancels to this share of its terms does not depend on the state. */
const CANCELLED = 1e-7;
/** The blend is this many times what the solver's slack needs. */
const HEADROOM = 2;
/** The share of the domain's size that one step's margin for the drift may take. */
const DRIFT_COST = 1e-3;
/** Past this many rows, the checker would take minutes. */
const MAX_ROWS = 6000;

type Part = Pick<PlanFunction, "blend" | "interior" | "idle" | "region" | "length">;

const after = (row: Vector, map: Matrix): Vector => combineCleanly(row, map, filled(map[0].length));

/** The rows that keep some first ones, the hard constraints and the domain at every step. Each next plan may `drift`. */
function invariantRegion(loop: OnlineLoop, errors: Vector, own: Matrix, drift: number): Part["region"] {
  const { states, sizes, plant } = loop;
  const strict = (row: Vector): number => STRICTNESS * dotSize(row, sizes);
  const successor = (row: Vector): Vector =>
    raised(after(row, loop.next), loop.pushOf(row, errors) + drift * norm(row.slice(states, -1)) + strict(row));
  const spares = errors.map((error, i) => error + COUPLED * dotSize(loop.inputs[i], sizes));
  const constraints = plant.constraints.flatMap((constraint) => {
    if (loop.clippedBy(constraint) !== undefined) return [];
    const { mid } = constraint.row;
    const row = loop.signal(mid);
    return [
      constraint.isOnNext
        ? successor(row)
        : raised(row, dotSize(mid.slice(states + plant.disturbances, -1), spares) + strict(row)),
    ];
  });
  const first = [...loop.domain.map(successor), ...constraints, ...own.map((row) => raised(row, strict(row)))];
  const rows = admissibleRows(
    {
      first: first.map((row) => ({ row })),
      fixed: loop.loosened(),
      successor: ({ row }) => ({ row: successor(row) }),
      frame: { centre: filled(sizes.length - 1), halfWidth: sizes.slice(0, -1) },
    },
    MAX_ROWS,
  );
  return setOf(rows.map(({ row }) => row));
}

/** The states from which no constraint ever acts. The loop must be an idle one. */
export function idlePart(loop: OnlineLoop, errors: Vector): Part {
  const rows = loop.rows.map((row, i) => raised(row, 2 * loop.slacks[i]));
  return { blend: 0.5, idle: true, region: invariantRegion(loop, errors, rows, 0) };
}

/**
 * The states whose plan ends in the LQR's invariant set, so that the next plan is the same one (Scokaert and Rawlings).
 * The interior plan holds the operating input, so it is strictly inside the rows that bound only the inputs. The region
 * keeps clear of any other row. `noise` is the share of a row's terms by which it may differ from the next step's.
 */
export function shiftedPart(loop: OnlineLoop, errors: Vector, noise: number): Part | undefined {
  const { states, variables, sizes, slacks, plant, next } = loop;
  const steps = variables / plant.inputs;
  if (!Number.isInteger(steps) || plant.disturbances > 0) return undefined;
  const inputs = [loop.inputs.map((row, i) => raised(row, -plant.restInputs[i]))];
  while (inputs.length <= steps) inputs.push(multiply(inputs[inputs.length - 1], next));
  const planned = inputs.slice(0, steps).flat();
  const interior = solveLinear(
    planned.map((row) => row.slice(states, -1)),
    planned.map((row) => scaled(row.toSpliced(states, variables), -1)),
  );
  const axes = identity(states + 1);
  const toInterior = [...axes.slice(0, states), ...interior, axes[states]];
  const stateSizes = sizes.toSpliced(states, variables);
  const reaches = interior.map((row) => dotSize(row, stateSizes));
  const termSizes = addScaled(sizes, 1, [...filled(states), ...reaches, 0]);

  const inside = multiply(loop.rows, toInterior, states + 1);
  const isOfInputs = inside.map(
    (row, i) => dotSize(row.slice(0, -1), stateSizes) <= CANCELLED * dotSize(loop.rows[i], termSizes),
  );
  const needs = loop.rows.flatMap((row, i) =>
    isOfInputs[i] ? (noise * dotSize(row, termSizes) + loop.pushOf(row, errors)) / -inside[i][states] : [],
  );
  const blend = HEADROOM * Math.max(Number.EPSILON, ...needs);
  if (!(blend < 1) || needs.some((need) => need < 0)) return undefined;

  const nextInterior = multiply(interior, [...next.slice(0, states), next[next.length - 1]]);
  const detour =
    norm(subtract(nextInterior, next.slice(states, -1)).map((row) => dotSize(row, sizes))) +
    norm(termSizes.slice(states, -1)) +
    norm(sizes.slice(states, -1));
  const driftOf = (length: number): number => 1.05 * Math.sqrt(length * blend * detour);
  // A longer plan can drift further, so the longest are left out where the margins for them would cost more.
  const steepest = Math.max(
    ...loop.domain.map((row) => norm(after(row, next).slice(states, -1)) / dotSize(row, sizes)),
  );
  const widest = norm(sizes.slice(states, -1));
  const length = Math.max((DRIFT_COST / steepest / driftOf(1)) ** 2, steps * driftOf(widest));
  const drift = driftOf(Math.min(widest, length + steps * driftOf(widest)));
  const others = loop.rows.flatMap((row, i) =>
    isOfInputs[i] ? [] : [raised(row, 2 * slacks[i] + 2 * blend * dotSize(row, termSizes))],
  );
  // The step after the plan's last is the LQR's, and the next plan's last.
  const beyond = plant.constraints.flatMap((constraint) => {
    if (loop.clippedBy(constraint) === undefined) return [];
    const row = loop.signal(
      constraint.row.mid,
      inputs[steps].map((own, i) => raised(own, plant.restInputs[i])),
    );
    return [raised(row, (HEADROOM * blend + STRICTNESS) * dotSize(row, termSizes))];
  });
  return {
    blend,
    interior,
    ...(length < widest && { length }),
    region: invariantRegion(loop, errors, [...others, ...beyond], drift),
  };
}
