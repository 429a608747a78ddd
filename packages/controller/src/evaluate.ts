import { lawAt, quadraticAt } from "@polylaw/geometry";
import { checkMatrix, type Matrix, type Vector } from "@polylaw/numerics";
import type { Controller } from "./controller.js";
import { clamp } from "./input-limits.js";
import { prepare } from "./regions/prepared.js";

export interface Evaluation {
  readonly u: Vector;
  /** The optimal cost. */
  readonly value: number;
  /** An index into the law's regions. */
  readonly region: number;
}

/** The law at each point, or null where the point is outside the domain. */
export function evaluate(controller: Controller, points: Matrix): (Evaluation | null)[] {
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
