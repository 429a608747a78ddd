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
  return Array.from(partition.locate(points), (index, k) => {
    if (index < 0) return null;
    const region = law.regions[index];
    return { u: clamp(limits, lawAt(region, points[k])), value: quadraticAt(region.value, points[k]), region: index };
  });
}
