import { quadraticAt } from "@polylaw/geometry";
import { memoryOf } from "@polylaw/laws/internal";
import { checkMatrix, type JobOptions, type Matrix, runJob, type Vector } from "@polylaw/numerics/internal";
import { clamp } from "@polylaw/problem/internal";
import { type AnyController, isReduced, type ReducedController } from "./controller.js";
import { prepareReduction } from "./reduced/prepared.js";
import { prepare } from "./regions/prepared.js";

export interface Evaluation {
  readonly u: Vector;
  /** The optimal cost; NaN for an approximation, which does not know it. */
  readonly value: number;
  /**
   * An index into the critical regions, or into an approximation's own regions or boxes.
   * An interpolated law gives its solver's iterations, and an online one that holds no regions gives zero.
   */
  readonly region: number;
  /** What a law with a memory hands on. It follows the next state in that one's point, and is 1 if it is left out. */
  readonly memory?: number;
}

/** The input is the reduced law's own. */
function evaluateReduced(controller: ReducedController, points: Matrix): (Evaluation | null)[] {
  const { parameters, inputs, limits, optimum, answer } = prepareReduction(controller);
  const memory = memoryOf(controller.law);
  const columns = points?.[0]?.length === parameters + memory ? parameters + memory : parameters;
  checkMatrix("points", points, { columns: [columns, "parameter"] });
  const optima = optimum && evaluate(optimum, points);
  return answer(points).map((own, k) => {
    const best = optima ? optima[k] : { value: own?.value ?? NaN, region: own?.region ?? 0 };
    if (!own || !best) return null;
    const u = clamp(limits, own.u.slice(0, inputs));
    return { u, value: best.value, region: best.region, ...(memory > 0 && { memory: own.u[inputs] }) };
  });
}

/** The law at each point, or null where the point is outside the domain. */
export function evaluate(controller: AnyController, points: Matrix, options?: JobOptions): (Evaluation | null)[] {
  if (options) return runJob(options, () => evaluate(controller, points));
  if (isReduced(controller)) return evaluateReduced(controller, points);
  const { parameters, answer, limits, law } = prepare(controller);
  checkMatrix("points", points, { columns: [parameters, "parameter"] });
  return answer(points).map((own, k) => {
    if (!own) return null;
    const { u, region = 0 } = own;
    return { u: clamp(limits, u), value: quadraticAt(law.regions[region].value, points[k]), region };
  });
}
