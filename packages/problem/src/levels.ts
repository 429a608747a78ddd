// Inputs that take only some levels, such as off and on.
import {
  counted,
  dot,
  dotSize,
  type Inequalities,
  InputError,
  type Matrix,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import type { ConstraintSet, Horizon, ResolvedProblem } from "./resolved.js";
import type { InputLimitSpec } from "./stated.js";

export const MAX_LEVEL_SEQUENCES = 4096;
const FIELD = "constraints.u.values";

/** For each input, its levels in rising order; or null, if it is continuous. */
export type Levels = readonly (Vector | null)[];

/** For each input, one of its levels; or null, if it is continuous. */
export type LevelChoice = readonly (number | null)[];

export const levelsOf = (problem: ResolvedProblem): Levels | undefined =>
  "model" in problem ? problem.constraints.u.values : undefined;

export const nearestLevel = (levels: Vector, value: number): number =>
  levels.reduce((best, level) => (Math.abs(level - value) < Math.abs(best - value) ? level : best));

const isOnLevels = (row: Vector, levels: Levels): boolean => row.every((entry, i) => entry === 0 || levels[i]);

const isWithin = (row: Vector, bound: number, point: Vector): boolean =>
  dot(row, point) - bound <= TOLERANCE.sameRow * dotSize(row, point);

/** The choices that no row on the discrete inputs alone rules out. With no levels, there is one. */
export function levelChoicesOf({ A, b, values }: ConstraintSet, inputs: number): LevelChoice[] {
  if (!values) return [new Array(inputs).fill(null)];
  const all = values.reduce<LevelChoice[]>(
    (heads, own) => heads.flatMap((head) => (own ?? [null]).map((level) => [...head, level])),
    [[]],
  );
  return all.filter((choice) =>
    A.every((row, k) => !isOnLevels(row, values) || isWithin(row, b[k], choice.map(Number))),
  );
}

function listedLevels(given: NonNullable<InputLimitSpec["values"]>, inputs: number): Levels {
  const isShared = given.every((entry) => typeof entry === "number");
  if (!isShared && given.length !== inputs)
    throw new InputError(FIELD, `has ${counted(given.length, "list")}, and the plant has ${counted(inputs, "input")}`);
  const lists: Levels = isShared ? new Array(inputs).fill(given) : (given as Levels);
  return lists.map((own, i) => {
    const field = isShared ? FIELD : `${FIELD}[${i}]`;
    if (own && own.length < 2) throw new InputError(field, "needs at least two levels");
    if (own && new Set(own).size < own.length) throw new InputError(field, "lists a level twice");
    return own?.toSorted((first, second) => first - second) ?? null;
  });
}

/** The rows that bound one input by its levels, but for those that the set has already. */
function boundsOf(set: ConstraintSet, levels: Vector, input: number, inputs: number): Inequalities {
  const axis = (value: number): Vector => new Array(inputs).fill(0).with(input, value);
  if (set.min?.[input] || set.max?.[input])
    throw new InputError(FIELD, "an input with levels does not go with a bound on it that is a parameter");
  const own = set.A.flatMap((row, k) => (row.every((entry, j) => (entry !== 0) === (j === input)) ? k : []));
  const outside = levels.find((level) => own.some((k) => !isWithin(set.A[k], set.b[k], axis(level))));
  if (outside !== undefined)
    throw new InputError(FIELD, `the level ${outside} is outside the bounds of input ${input + 1}`);
  const sides = [
    [1, levels[levels.length - 1]],
    [-1, 0 - levels[0]],
  ].filter(([sign, bound]) => !own.some((k) => set.A[k][input] === sign && set.b[k] === bound));
  return { A: sides.map(([sign]) => axis(sign)), b: sides.map(([, bound]) => bound) };
}

/** The set with its levels, which also bound it. */
export function withLevels(set: ConstraintSet, given: InputLimitSpec["values"], inputs: number): ConstraintSet {
  const values = given && listedLevels(given, inputs);
  if (!values?.some(Boolean)) return set;
  const count = values.reduce((product, own) => product * (own?.length ?? 1), 1);
  if (count > MAX_LEVEL_SEQUENCES)
    throw new InputError(FIELD, `combine in ${count} ways at each step, past the limit of ${MAX_LEVEL_SEQUENCES}`);
  const parts = [set, ...values.flatMap((own, i) => (own ? boundsOf(set, own, i, inputs) : []))];
  const resolved = { ...set, A: parts.flatMap(({ A }) => A), b: parts.flatMap(({ b }) => b), values };
  if (levelChoicesOf(resolved, inputs).length === 0)
    throw new InputError(FIELD, "no combination of the levels is within constraints.u");
  return resolved;
}

/** `horizon` is the planned one. */
export function checkLevelSequences(u: ConstraintSet, du: ConstraintSet | undefined, horizon: Horizon): void {
  if (!u.values) return;
  if (u.values.some((own, i) => own && (du?.min?.[i] || du?.max?.[i])))
    throw new InputError(FIELD, "an input with levels does not go with a bound on its moves that is a parameter");
  const [choices, moves] = [levelChoicesOf(u, u.values.length).length, horizon.blocks?.length ?? horizon.control];
  if (choices ** moves <= MAX_LEVEL_SEQUENCES) return;
  let most = 1;
  while (choices ** (most + 1) <= MAX_LEVEL_SEQUENCES) most++;
  throw new InputError(
    "horizon",
    `has ${moves} moves of ${choices} choices each, and so ${choices}^${moves} sequences of levels, past the limit of ${MAX_LEVEL_SEQUENCES}; leave at most ${counted(most, "move")} free, with horizon.control or horizon.blocks`,
  );
}

/**
 * A rate limit of one level would put each previous input just where the law jumps. So a limit on the discrete inputs
 * alone is widened a little, and never so far that it allows another move between levels.
 */
export function clearOfLevels(du: ConstraintSet, u: ConstraintSet): ConstraintSet {
  const { values } = u;
  if (!values) return du;
  const points: Matrix = levelChoicesOf(u, values.length).map((choice) => choice.map(Number));
  const widened = (row: Vector, bound: number): number => {
    const heights = [...new Set(points.map((point) => dot(row, point)))];
    const span = Math.max(...heights) - Math.min(...heights);
    let margin = TOLERANCE.levelMargin * span;
    for (const to of heights)
      for (const from of heights)
        if (to - from - bound > TOLERANCE.residual * span) margin = Math.min(margin, (to - from - bound) / 2);
    return bound + margin;
  };
  return { ...du, b: du.A.map((row, k) => (isOnLevels(row, values) ? widened(row, du.b[k]) : du.b[k])) };
}
