import { lawAt, quadraticAt } from "@polylaw/geometry";
import { checkMatrix, type Matrix, type Vector } from "@polylaw/numerics";
import { clamp } from "./input-limits.js";
import { type AnyController, isReduced, type ReducedController } from "./reduced/laws.js";
import { prepareReduction } from "./reduced/prepared.js";
import { prepare } from "./regions/prepared.js";

export interface Evaluation {
  readonly u: Vector;
  /** The optimal cost; NaN for an approximation, which does not know it. */
  readonly value: number;
  /** An index into the critical regions; or, for an approximation, into its own regions or boxes. */
  readonly region: number;
}

/** The input is the reduced law's own. */
function evaluateReduced(controller: ReducedController, points: Matrix): (Evaluation | null)[] {
  const { parameters, limits, optimum, answer } = prepareReduction(controller);
  checkMatrix("points", points, { columns: [parameters, "parameter"] });
  const optima = optimum && evaluate(optimum, points);
  return answer(points).map((own, k) => {
    const best = optima ? optima[k] : { value: own?.value ?? NaN, region: own?.region ?? 0 };
    return own && best && { u: clamp(limits, own.u), value: best.value, region: best.region };
  });
}

/** The law at each point, or null where the point is outside the domain. */
export function evaluate(controller: AnyController, points: Matrix): (Evaluation | null)[] {
  if (isReduced(controller)) return evaluateReduced(controller, points);
  const { parameters, partition, limits, law } = prepare(controller);
  checkMatrix("points", points, { columns: [parameters, "parameter"] });
  const cheapest = (point: Vector): number => {
    const costOf = (region: number): number => (region < 0 ? Infinity : quadraticAt(law.regions[region].value, point));
    return partition.holders(point).reduce((best, region) => (costOf(region) < costOf(best) ? region : best), -1);
  };
  return Array.from(law.kind === "regions" ? partition.locate(points) : points.map(cheapest), (index, k) => {
    if (index < 0) return null;
    const region = law.regions[index];
    return { u: clamp(limits, lawAt(region, points[k])), value: quadraticAt(region.value, points[k]), region: index };
  });
}
