// An interpolated law's check, and the plant as it sees it.
import { add, checkMatrix, InputError, largest, type Matrix, multiply, type Size, scaled } from "@polylaw/numerics";
import { hardLimitsOf } from "../loop.js";
import { layoutOf } from "../problem/layout.js";
import { show } from "../problem/messages.js";
import { discreteModes } from "../problem/plant.js";
import type { ResolvedMpc, ResolvedProblem } from "../problem/resolved.js";
import { Signals } from "../problem/signals.js";
import { type InterpolatedLaw, SCHEMES } from "./laws.js";

const MAX_FACETS = 5000;
const MAX_INPUTS = 8;

/** The share by which the evaluator's program may miss a condition. */
export const SOLVER_SLACK = { f64: 1e-10, f32: 1e-5 } as const;

/** Under u = K x + T v. Each limit holds where its row's product is at most one. */
export interface GaugedPlant {
  /** The next state, and the limits on a move, as rows over [x; v]. */
  readonly next: Matrix;
  readonly moveLimits: Matrix;
  /** Rows over the next state. */
  readonly nextLimits: Matrix;
}

export function whyNoGauges(problem: ResolvedProblem): string | undefined {
  if (!("model" in problem)) return "a raw program has no plant";
  const [{ length, states, u, inputs }, modes] = [layoutOf(problem), discreteModes(problem)];
  if (modes.length > 1 || largest(modes[0].f) > 0 || modes[0].region.b.length > 0 || problem.timeVarying)
    return "it needs a linear plant, and a law that does not vary in time";
  if (length > states + u.size || problem.disturbance)
    return "it needs a loop that comes to rest at the origin, with no reference, disturbance or variable bound";
  if (inputs > MAX_INPUTS) return `it takes up to ${MAX_INPUTS} inputs`;
  const tight = hardLimitsOf(problem).find(({ b }) => b.some((bound) => !(bound > 0)));
  return tight && `it needs the origin to be strictly inside constraints.${tight.name}`;
}

export function gaugedPlantOf(problem: ResolvedMpc, { K, T }: Pick<InterpolatedLaw, "K" | "T">): GaugedPlant {
  const signals = new Signals(problem);
  const { length, inputs } = signals.layout;
  const underLaw = (rows: Matrix): Matrix => {
    const onInput = rows.map((row) => row.slice(-inputs));
    const onState = add(
      rows.map((row) => row.slice(0, length)),
      multiply(onInput, K),
    );
    return onState.map((row, i) => [...row, ...multiply([onInput[i]], T)[0]]);
  };
  const limitRows = (isOnNext: boolean): Matrix =>
    hardLimitsOf(problem).flatMap(({ A, b, ...limit }) =>
      limit.isOnNext === isOnNext ? A.map((row, i) => scaled(row, 1 / b[i])) : [],
    );
  return {
    next: underLaw(signals.next(discreteModes(problem)[0]).slice(0, length)),
    moveLimits: underLaw(limitRows(false)),
    nextLimits: limitRows(true),
  };
}

export function checkInterpolated(
  law: InterpolatedLaw,
  problem: ResolvedProblem,
  parameters: Size,
  inputs: Size,
): void {
  const reason = whyNoGauges(problem);
  if (reason) throw new InputError("law.kind", `cannot be interpolation: ${reason}`);
  if (!SCHEMES.includes(law.scheme))
    throw new InputError("law.scheme", `must be one of ${SCHEMES.join(", ")}, not ${show(law.scheme)}`);
  if (!(typeof law.rate === "number" && law.rate > 0 && law.rate < 1))
    throw new InputError("law.rate", `must be above 0 and below 1, not ${show(law.rate)}`);
  for (const name of ["outer", "inner"] as const) {
    checkMatrix(`law.${name}`, law[name], { columns: parameters });
    if (law[name].length === 0 || law[name].length > MAX_FACETS)
      throw new InputError(`law.${name}`, `must have 1 to ${MAX_FACETS} rows`);
  }
  checkMatrix("law.K", law.K, { rows: inputs, columns: parameters });
  checkMatrix("law.T", law.T, { rows: inputs, columns: inputs });
}
