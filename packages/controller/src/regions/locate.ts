import { type Partition, quadraticAt } from "@polylaw/geometry";
import type { Matrix, Vector } from "@polylaw/numerics";
import type { RegionLaw } from "../controller.js";
import type { MergedLaw } from "../reduced/laws.js";

/** The region that applies at each point, or -1. */
export function regionsAt(law: RegionLaw | MergedLaw, partition: Partition, points: Matrix): ArrayLike<number> {
  if (law.kind === "regions") return partition.locate(points);
  const cheapest = (point: Vector): number => {
    const costOf = (region: number): number => (region < 0 ? Infinity : quadraticAt(law.regions[region].value, point));
    return partition.holders(point).reduce((best, region) => (costOf(region) < costOf(best) ? region : best), -1);
  };
  return points.map(cheapest);
}
