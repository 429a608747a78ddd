// The plans whose active constraints change only at given steps. Points and rows are as in plant.ts.
import type { Quadratic } from "@polylaw/geometry";
import type { StagedLimit, StagedProgram } from "@polylaw/mpc";
import {
  add,
  cholesky,
  combine,
  combineCleanly,
  congruence,
  identity,
  LimitError,
  largest,
  type Matrix,
  multiply,
  norm,
  REDUCTION_TOLERANCE,
  range,
  scaled,
  solveLinear,
  TOLERANCE,
  times,
  transpose,
  unit,
  type Vector,
  zeros,
} from "@polylaw/numerics/internal";
import { gainInFrame, type Plant } from "../plant.js";
import { withUnitNormal } from "../polytopes.js";

export const MAX_SEQUENCES = 3000;
/** A hard constraint that only a later step of a plan breaks counts this much more than the heaviest soft one. */
const HARD_PRIORITY = 1e3;

export interface Sequence {
  /** The active constraints' numbers, each plus the constraints' count times its step. */
  readonly active: ReadonlySet<number>;
  readonly gain: Matrix;
  /** The plan's cost above the unconstrained one's, as z'Mz over a point; and all of it, in the user's units. */
  readonly excess: Matrix;
  readonly cost: Quadratic;
  /** The constraints on its moves, and the hard ones on its next state. Their normals have unit length. */
  readonly hard: Matrix;
  /** The others, each times its priority. */
  readonly soft: Matrix;
}

const areIndependent = (normals: Matrix): boolean =>
  cholesky(multiply(normals, transpose(normals)))?.every((row, i) => row[i] > REDUCTION_TOLERANCE.activePivot) ?? false;

/** The constraints that can be active together for some steps: no more than there are inputs, and independent. */
function activeSets({ limits, variables, output }: StagedProgram, step: number): number[][] {
  const normalOf = (limit: number): Vector => unit(limits[limit].rows[step].slice(0, variables));
  const sets: number[][] = [[]];
  for (const set of sets) {
    for (let limit = (set.at(-1) ?? -1) + 1; set.length < output.length && limit < limits.length; limit++)
      if (areIndependent([...set, limit].map(normalOf))) sets.push([...set, limit]);
    if (sets.length > MAX_SEQUENCES) break;
  }
  return sets;
}

/** For each sequence, its active constraints at each step. A new set may start at each of `switches`. */
export function activeSequences(program: StagedProgram, steps: number, switches: readonly number[]): number[][][] {
  const ends = [...switches.filter((step) => step > 0 && step < steps), steps];
  const choices = ends.map((end) => activeSets(program, end - 1));
  const count = choices.reduce((product, { length }) => product * length, 1);
  if (count > MAX_SEQUENCES)
    throw new LimitError(
      "iterations",
      `${count} sequences of active constraints are past the limit of ${MAX_SEQUENCES}; allow fewer switches`,
    );
  return choices.reduce<number[][][]>(
    (sequences, sets, k) =>
      sequences.flatMap((sequence) =>
        sets.map((set) => [...sequence, ...range(ends[k] - sequence.length).map(() => set)]),
      ),
    [[]],
  );
}

/** Undefined if its constraints cannot all be active. One that no move reaches at some step is left out there. */
export function sequenceOf(
  program: StagedProgram,
  sets: readonly (readonly number[])[],
  plant: Plant,
): Sequence | undefined {
  const { limits, variables, output, Y } = program;
  const { centre, halfWidth } = plant.frame;
  const width = plant.states + 1;
  const held = sets
    .flatMap((set, step) => set.map((limit) => ({ key: step * limits.length + limit, row: limits[limit].rows[step] })))
    .filter(({ row }) => largest(row.slice(0, variables)) > 0);
  const rows = held.map(({ row }) => scaled(row, 1 / norm(row.slice(0, variables))));
  const normals = rows.map((row) => row.slice(0, variables));
  if (rows.length > 0 && !areIndependent(normals)) return undefined;
  const offsets = rows.map((row) => scaled(row.slice(variables), -1));
  const plan =
    rows.length > 0
      ? multiply(transpose(normals), solveLinear(multiply(normals, transpose(normals)), offsets))
      : zeros(variables, width);
  const toUnits = identity(width).map((axis, j) =>
    j < width - 1 ? scaled(axis, halfWidth[j]).with(-1, centre[j]) : axis,
  );
  const under = (row: Vector): Vector => combineCleanly(row.slice(0, variables), plan, row.slice(variables));
  const active = new Set(held.map(({ key }) => key));

  const heaviest = Math.max(1, ...limits.map(({ weight = 0 }) => weight));
  const [hard, soft]: Vector[][] = [[], []];
  limits.forEach(({ rows: own, present, weight }: StagedLimit, limit) => {
    own.forEach((given, step) => {
      const row = combine(under(given), toUnits);
      const size = largest(combine(given.slice(variables), toUnits));
      if (active.has(step * limits.length + limit) || largest(row) <= TOLERANCE.dependent * size) return;
      if (!present || (weight === undefined && step === 0)) hard.push(withUnitNormal(row));
      else if (weight === undefined) soft.push(scaled(row, HARD_PRIORITY / Math.abs(present[present.length - 1] || 1)));
      else soft.push(scaled(row, weight / heaviest));
    });
  });
  const inputs = output.map(under);
  const excess = times(multiply(transpose(plan), plan), 0.5);
  const cost = add(excess, Y);
  const slopes = (some: Matrix): Matrix => some.map((row) => row.slice(0, -1));
  return {
    active,
    gain: gainInFrame({ F: slopes(inputs), g: inputs.map((row) => row[width - 1]) }, plant),
    excess: congruence(excess, toUnits),
    cost: { P: slopes(cost.slice(0, -1)), q: scaled(cost[width - 1].slice(0, -1), 2), r: cost[width - 1][width - 1] },
    hard,
    soft,
  };
}
