import {
  addScaled,
  dot,
  filled,
  fittedRegion,
  type Inequalities,
  identity,
  norm,
  scaled,
  solveQp,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import { sizesOf } from "./layout.js";
import { type Levels, levelChoicesOf } from "./levels.js";
import type { ConstraintSet, ResolvedProblem } from "./resolved.js";

/** What every evaluator keeps to, whatever the rounding. */
export interface InputBounds {
  /** The box around the admissible inputs. Its sides may be infinite. */
  readonly min: Vector;
  readonly max: Vector;
  /** The admissible input nearest the operating point's, for states outside the domain. */
  readonly fallback: Vector;
  /** Present if any input has levels. Its bounds are then its least and its greatest. */
  readonly levels?: Levels;
}

export const clamp = ({ min, max }: Omit<InputBounds, "fallback">, u: Vector): number[] =>
  u.map((entry, i) => Math.min(Math.max(entry, min[i]), max[i]));

/** For each input whose bounds are equal, that value. */
export const pinnedValues = ({ min, max }: Omit<InputBounds, "fallback">): (number | undefined)[] =>
  min.map((low, i) => (low === max[i] ? low : undefined));

/** Rows with one entry give their bounds to the last digit. Only the others need LPs. */
export function boxAround(set: Inequalities, inputs: number): Omit<InputBounds, "fallback"> {
  const [min, max] = [filled(inputs, -Infinity), filled(inputs, Infinity)];
  let coupled = false;
  set.A.forEach((row, i) => {
    const [j, ...others] = row.flatMap((entry, column) => (entry === 0 ? [] : [column]));
    if (others.length > 0) coupled = true;
    else if (row[j] > 0) max[j] = Math.min(max[j], set.b[i] / row[j]);
    else if (row[j] < 0) min[j] = Math.max(min[j], set.b[i] / row[j] + 0);
  });
  if (!coupled) return { min, max };
  const box = fittedRegion(set, inputs).bounds();
  return {
    min: min.map((low, j) => (Number.isNaN(box.min[j]) ? low : Math.max(low, box.min[j]))),
    max: max.map((high, j) => (Number.isNaN(box.max[j]) ? high : Math.min(high, box.max[j]))),
  };
}

/** The admissible input nearest a point, among those that keep to the levels. */
function nearestOnLevels(set: ConstraintSet, point: Vector): Vector {
  const free = point.flatMap((_, i) => (set.values?.[i] ? [] : i));
  const ofFree = (row: Vector): Vector => free.map((i) => row[i]);
  const rows = set.A.flatMap((row, k) => (ofFree(row).some(Boolean) ? k : []));
  const completed = levelChoicesOf(set, point.length).map((choice) => {
    const w = rows.map((k) => set.b[k] - dot(set.A[k], choice.map(Number)));
    const qp = { H: identity(free.length), f: scaled(ofFree(point), -1), G: rows.map((k) => ofFree(set.A[k])), w };
    const answer = rows.length > 0 ? solveQp(qp) : { status: "optimal" as const, point: ofFree(point) };
    const isAdmissible = answer.status === "optimal";
    const u = choice.map((level, i) => level ?? (isAdmissible ? answer.point[free.indexOf(i)] : point[i]));
    return { u, distance: isAdmissible ? norm(addScaled(u, -1, point)) : Infinity };
  });
  return completed.reduce((best, own) => (own.distance < best.distance ? own : best)).u;
}

export function inputBoundsOf(problem: ResolvedProblem): InputBounds {
  const { inputs } = sizesOf(problem);
  const set: ConstraintSet = "model" in problem ? problem.constraints.u : { A: [], b: [] };
  const { min, max } = boxAround(set, inputs);
  // Bounds that differ only by their rounding are equal.
  const box = { min, max: max.map((high, i) => (Math.abs(high / min[i] - 1) <= TOLERANCE.cancelled ? min[i] : high)) };
  const rest = ("model" in problem && problem.model.operatingPoint?.u) || filled(inputs);
  const levels = set.values;
  if (levels) {
    const ends = {
      min: min.map((low, i) => levels[i]?.[0] ?? low),
      max: box.max.map((high, i) => levels[i]?.at(-1) ?? high),
    };
    return { ...ends, levels, fallback: clamp(ends, nearestOnLevels(set, rest)) };
  }
  const nearest = solveQp({ H: identity(inputs), f: scaled(rest, -1), G: set.A, w: set.b });
  return { ...box, fallback: clamp(box, nearest.status === "optimal" ? nearest.point : rest) };
}
