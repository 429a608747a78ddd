// Systems that are given by formulas, and their runs.
import {
  addScaled,
  InfeasibleError,
  LimitError,
  largest,
  range,
  TOLERANCE,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Formula, valueAt } from "./expressions/formula.js";

const MAX_STEPS = 5_000_000;

export interface NonlinearMap {
  readonly names: readonly string[];
  readonly next: readonly Formula[];
  /** Near the one to prove, if the user names it. */
  readonly equilibrium?: Vector;
}

/** A differential equation, whose formulas' first variable is time, and what is claimed of it. */
export interface Flow {
  readonly names: readonly string[];
  readonly rate: readonly Formula[];
  readonly duration: Formula;
  readonly period?: Formula;
  readonly radii: Readonly<Record<"outer" | "inner" | "start" | "end", number>>;
}

export const valuesAt = (formulas: readonly Formula[], point: Vector): number[] =>
  formulas.map((formula) => valueAt(formula, point));

function rungeKutta(rate: Flow["rate"], time: number, x: Vector, h: number): Vector {
  let [slope, next] = [valuesAt(rate, [time, ...x]), x];
  for (const [weight, ahead] of [
    [1 / 6, 0.5],
    [1 / 3, 0.5],
    [1 / 3, 1],
  ]) {
    next = addScaled(next, weight * h, slope);
    slope = valuesAt(rate, [time + ahead * h, ...addScaled(x, ahead * h, slope)]);
  }
  return addScaled(next, h / 6, slope);
}

/** The state after each of some equal intervals from time zero. A step is taken whole and in halves, to find its error. */
export function* solutionOf(
  { rate, radii }: Pick<Flow, "rate"> & { readonly radii: Pick<Flow["radii"], "end"> },
  from: Vector,
  interval: number,
  count: number,
  watch: Watch,
  mostSteps = MAX_STEPS,
): Generator<Vector> {
  let [x, time, h, steps] = [from, 0, interval / 8, 0];
  for (const k of range(count)) {
    for (const end = (k + 1) * interval; time < end; steps++) {
      watch.check();
      if (steps > mostSteps) throw new LimitError("iterations", `the solution takes over ${mostSteps} steps to find`);
      const own = Math.min(h, end - time);
      const fine = rungeKutta(rate, time + own / 2, rungeKutta(rate, time, x, own / 2), own / 2);
      const error =
        largest(addScaled(fine, -1, rungeKutta(rate, time, x, own))) /
        (TOLERANCE.integration * (radii.end + largest(x)));
      if (error <= 1) [x, time] = [fine, own < h ? end : time + own];
      if (own === h || !(error <= 1))
        h = own * (Number.isNaN(error) ? 0.1 : Math.min(2, Math.max(0.1, 0.8 * error ** -0.2)));
      if (h < 1e-13 * end)
        throw new InfeasibleError(`the solution ceases to exist near the time ${Number(time.toPrecision(6))}`);
    }
    yield x;
  }
}
