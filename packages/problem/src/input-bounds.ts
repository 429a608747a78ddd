import {
  filled,
  fittedRegion,
  type Inequalities,
  identity,
  scaled,
  solveQp,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import { sizesOf } from "./layout.js";
import type { ResolvedProblem } from "./resolved.js";

/** What every evaluator keeps to, whatever the rounding. */
export interface InputBounds {
  /** The box around the admissible inputs. Its sides may be infinite. */
  readonly min: Vector;
  readonly max: Vector;
  /** The admissible input nearest the operating point's, for states outside the domain. */
  readonly fallback: Vector;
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

export function inputBoundsOf(problem: ResolvedProblem): InputBounds {
  const { inputs } = sizesOf(problem);
  const set = "model" in problem ? problem.constraints.u : { A: [], b: [] };
  const { min, max } = boxAround(set, inputs);
  // Bounds that differ only by their rounding are equal.
  const box = { min, max: max.map((high, i) => (Math.abs(high / min[i] - 1) <= TOLERANCE.cancelled ? min[i] : high)) };
  const rest = ("model" in problem && problem.model.operatingPoint?.u) || filled(inputs);
  const nearest = solveQp({ H: identity(inputs), f: scaled(rest, -1), G: set.A, w: set.b });
  return { ...box, fallback: clamp(box, nearest.status === "optimal" ? nearest.point : rest) };
}
