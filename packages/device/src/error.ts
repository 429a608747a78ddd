// How far rounding can move the input of a whole step from that of the same controller in real arithmetic, given the
// same signals and the same past inputs, while the signals and the estimate stay within the domain's box.
import { blocksOf, isSolved, type Law, type WholeController } from "@polylaw/laws/internal";
import {
  addScaled,
  dotSize,
  filled,
  identity,
  largest,
  type Matrix,
  multiply,
  range,
  seededRandom,
  subtract,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";
import type { Affine, Cell } from "./affine.js";
import type { Parts } from "./procedures.js";
import { running } from "./run.js";
import type { Sensing } from "./sensing.js";

/** The first terms of a series are summed one by one, and the rest in runs that double. */
const SUMMED_TERMS = 1024;
const DOUBLINGS = 60;
const SLOPE_SAMPLES = 40;
/** A slope that is estimated is this many times the steepest seen. */
const SLOPE_HEADROOM = 10;

const sum = (first: Vector, second: Vector): number[] => addScaled(first, 1, second);
const sizesThrough = (matrix: Matrix, errors: Vector): number[] => matrix.map((row) => dotSize(row, errors));

/** A bound on e, where e+ = A e + w from zero, and no entry of w is larger than that of `noise`. */
function settledError(A: Matrix, noise: Vector): Vector {
  let power: Matrix = identity(A.length);
  let total = filled(A.length);
  for (const _ of range(SUMMED_TERMS)) {
    total = sum(total, sizesThrough(power, noise));
    power = multiply(power, A);
    if (sizesThrough(power, total).every((rest, j) => rest <= 1e-3 * total[j])) return total.map((own) => 1.01 * own);
  }
  for (const _ of range(DOUBLINGS)) {
    const rest = sizesThrough(power, total);
    if (rest.every((own, j) => own <= 1e-3 * total[j])) return total.map((own) => 1.01 * own);
    total = sum(total, rest);
    power = multiply(power, power);
  }
  return filled(A.length, Infinity);
}

/** For each entry of the law's parameter. */
function parameterErrors({ assigner, memory, estimator }: Parts, { observer: gains }: Partial<Sensing> = {}): Vector {
  const errorsOf = (cells: readonly Cell[], rows: readonly Affine[] = []): number[] =>
    cells.map((cell, j) => (rows[j] ? assigner.errorOf(rows[j], cell) : 0));
  const { observer, parameter } = estimator;
  const direct = errorsOf(memory.x, parameter);
  if (!observer || !gains) return direct;
  const { A, C, L, M } = gains;
  const innovation = errorsOf(memory.innovation, observer.innovation);
  const correction = errorsOf(memory.estimate, observer.corrected);
  const advance = errorsOf(memory.estimate, observer.advanced);
  const prior = settledError(
    observer.errorMap,
    sum(sum(sizesThrough(L, innovation), sizesThrough(A, correction)), advance),
  );
  const used = M
    ? sum(
        sum(sizesThrough(subtract(identity(A.length), multiply(M, C)), prior), sizesThrough(M, innovation)),
        correction,
      )
    : prior;
  const slopes = memory.x.map((_, j) => memory.estimate.map((cell) => parameter[j]?.terms.get(cell) ?? 0));
  return sum(direct, sizesThrough(slopes, used));
}

/** For each input, the most that it was seen to change for a small share of each entry's error. */
async function sampledEffects(whole: WholeController, { setting }: Parts, errors: Vector): Promise<Vector> {
  const module = await running(whole);
  const { centre, halfWidth } = setting.partition.frame;
  const random = seededRandom(3);
  const inputAt = (point: Vector): Vector | null =>
    module.evaluate([...point, ...filled(module.parameters - point.length, 1)]);
  const effects = range(SLOPE_SAMPLES).flatMap((k) => {
    const point = centre.map((middle, j) => middle + (2 * random() - 1) * halfWidth[j] * (k / SLOPE_SAMPLES) ** 3);
    const u = inputAt(point);
    if (!u) return [];
    const slopes = errors.map((error, j) => {
      const moved = error > 0 && inputAt(point.with(j, point[j] + 1e-3 * halfWidth[j]));
      return u.map((own, i) => (moved ? (moved[i] - own) / (1e-3 * halfWidth[j]) : 0));
    });
    return [sizesThrough(transpose(slopes), errors)];
  });
  return range(setting.inputs).map((i) => SLOPE_HEADROOM * largest(effects.map((own) => own[i])));
}

/** For each input, what the rounding before the law adds to the law's own error. */
export async function estimationErrorOf(
  law: Law,
  whole: WholeController,
  parts: Parts,
  sensing?: Sensing,
): Promise<Vector> {
  const errors = parameterErrors(parts, sensing);
  const { inputs } = parts.setting;
  const effects = filled(inputs);
  if (!errors.some(Boolean)) return effects;
  if (isSolved(law)) return sampledEffects(whole, parts, errors);
  for (const block of blocksOf(law, inputs))
    for (const { F } of block.gains)
      for (const [row, i] of block.inputs.entries()) effects[i] = Math.max(effects[i], dotSize(F[row], errors));
  return effects;
}
