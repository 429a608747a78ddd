// Sums and maxima along the run (Geiselhart, Lazar and Wirth), over the fewest steps after which every state is smaller.

import type { TrajectoryFunction } from "@polylaw/controller/internal";
import { gainsOf, MAX_TRAJECTORY_STEPS, normBall, rateOf } from "@polylaw/verify";
import { withLevelSets } from "../level-terms.js";
import { matricesOf, naturalScale } from "../linear.js";
import { isFault, type Method, noneFound, unlessHomogeneous } from "../method.js";

const MAX_CONEWISE_STEPS = 1000;
/** Past this gain the rounding of the products hides any later decrease. */
const HOPELESS_GAIN = 1e7;

export const trajectory: Method = {
  whyNot: (system) =>
    unlessHomogeneous(system) ??
    (system.isDisturbed ? "it does not allow for a disturbance" : undefined) ??
    (system.piecewise || system.modes.length === 1 ? undefined : "it needs the state to choose the mode"),
  async propose({ system, options: { norm = "inf" }, workLimit, watch }) {
    const scale = naturalScale(matricesOf(system));
    const most = system.piecewise ? MAX_CONEWISE_STEPS : MAX_TRAJECTORY_STEPS;
    let tried = 0;
    while (tried < most) {
      tried = Math.min(most, Math.ceil(tried * (system.piecewise ? 1.3 : 4)) + 1);
      const longest: TrajectoryFunction = { kind: "trajectory", norm, steps: tried, scale };
      const gains = gainsOf(system, longest, workLimit);
      const steps = gains.findIndex(({ value }, k) => k > 0 && value < 1 && rateOf(norm, gains.slice(0, k + 1)) < 1);
      if (steps > 0) {
        const V = { ...longest, steps };
        const terms = withLevelSets(system, normBall(V), rateOf(norm, gains.slice(0, steps + 1)));
        return isFault(terms) ? terms : { ...terms, function: V };
      }
      if (!(gains[tried].value < HOPELESS_GAIN)) break;
      await watch.pause({ stage: "steps", done: tried, total: most });
    }
    return noneFound(`after each of the first ${tried} steps, some state is no smaller than it began`);
  },
};
