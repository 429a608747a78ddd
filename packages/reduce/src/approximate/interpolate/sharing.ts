// The test of whether two polytopes share their contractivity: whether one step leads from each set between them into a
// smaller one, down to the inner polytope.
import type { Watch } from "@polylaw/numerics";
import type { Gauges } from "@polylaw/verify";

const MAX_SETS = 400;
const HALVINGS = 10;
/** A step must gain this share of the way that is left, or of the way that was come. */
const LEAST_GAIN = 1e-3;

/** The weights of such sets, from 1 to 0, if each next state can have a V of at most `level`. Otherwise, where they ended. */
export async function sharedWeights(gauges: Gauges, level: number, watch: Watch): Promise<number[]> {
  const weights = [1];
  for (let weight = 1; weight > 0 && weights.length < MAX_SETS; ) {
    let next = 0;
    for (const corner of gauges.corners(weight)) {
      const leadsInto = (own: number): boolean => gauges.reach(corner, own, level) <= level;
      if (leadsInto(next)) continue;
      if (!leadsInto(weight)) return weights;
      // The gain may be of any size, so it is halved until it is had, and only then bisected.
      let gain = (weight - next) / 2;
      while (gain > 1e-12 && !leadsInto(weight - gain)) gain /= 2;
      for (let k = 0, step = gain / 2; k < HALVINGS; k++, step /= 2) if (leadsInto(weight - gain - step)) gain += step;
      next = weight - gain;
    }
    if (weight - next < LEAST_GAIN * Math.min(weight, 1 - weight) || weight - next <= 1e-12) break;
    weights.push(next);
    weight = next;
    await watch.pause({ stage: "sets interpolated", done: weights.length, total: MAX_SETS });
  }
  return weights;
}
