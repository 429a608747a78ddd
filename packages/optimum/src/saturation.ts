import type { Region } from "@polylaw/geometry";
import { dotSize, filled, TOLERANCE, type Vector } from "@polylaw/numerics";
import { type InputBounds, nearestLevel } from "@polylaw/problem/internal";

/**
 * Takes the rounding out of a law where its exact form is known: a saturated input is its bound, a discrete one its level, and an offset that
 * is only rounding is zero, so that the origin stays an equilibrium. `extent` bounds the magnitude of each state.
 */
export function snapLaw(region: Region, { min, max, levels }: InputBounds, extent: Vector): Region {
  const F = region.F.slice();
  const g = region.g.slice();
  for (let i = 0; i < g.length; i++) {
    const swing = dotSize(F[i], extent);
    const bound = Math.abs(g[i] - min[i]) < Math.abs(g[i] - max[i]) ? min[i] : max[i];
    const span = max[i] - min[i] < Infinity ? max[i] - min[i] : Math.abs(bound);
    const own = levels?.[i];
    if (own || min[i] === max[i] || (span < Infinity && swing + Math.abs(g[i] - bound) <= TOLERANCE.sameRow * span)) {
      F[i] = filled(extent.length);
      g[i] = own ? nearestLevel(own, g[i]) : bound;
    } else if (Math.abs(g[i]) <= 10 * Number.EPSILON * Math.max(swing, span < Infinity ? TOLERANCE.sameRow * span : 0))
      g[i] = 0;
  }
  return { ...region, F, g };
}
