// A common quadratic Lyapunov function for all the modes.

import { QuadraticForm } from "@polylaw/geometry/internal";
import { type Matrix, PROOF_TOLERANCE } from "@polylaw/numerics/internal";
import { type ClosedLoopSystem, ellipsoid, largestPush } from "@polylaw/verify/internal";
import { fitFunction } from "../fit/search.js";
import { slowedRate, withLevelSets } from "../level-terms.js";
import { commonQuadratic, matricesOf } from "../linear.js";
import { isFault, type Method, noneFound, type Outcome, unlessAffine } from "../method.js";

/** The least rate that the checker accepts for x'Px, to a thousandth of its distance from one; or one. */
export function quadraticRate({ modes }: Pick<ClosedLoopSystem, "modes">, P: Matrix): number {
  const V = QuadraticForm.of(P);
  const afters = modes.map(({ A }) => V.after(A));
  let [low, high] = [0, 1];
  while (high - low > 1e-3 * (1 - high) + 1e-14) {
    const rate = (low + high) / 2;
    if (afters.every((after) => after.minus(V, rate).isNegativeDefinite())) high = rate;
    else low = rate;
  }
  return high + 1e-4 * (1 - high);
}

function quadraticProposal(system: ClosedLoopSystem, P: Matrix): Outcome {
  const least = quadraticRate(system, P);
  if (least >= 1) return noneFound("the quadratic function decreases by less than its rounding");
  const rate = system.isDisturbed ? slowedRate(least) : least;
  const root = largestPush(P, system) / (Math.sqrt(rate) - Math.sqrt(least));
  const level = system.isDisturbed ? PROOF_TOLERANCE.levelFactor * root ** 2 : undefined;
  const terms = withLevelSets(system, ellipsoid(P), rate, level);
  return isFault(terms) ? terms : { ...terms, function: { kind: "quadratic", P } };
}

export const quadratic: Method = {
  whyNot: unlessAffine,
  async propose(task) {
    const { system, watch } = task;
    if (system.piecewise || !system.isHomogeneous) return fitFunction(task, "common");
    const P = await commonQuadratic(matricesOf(system), watch);
    return P
      ? quadraticProposal(system, P)
      : noneFound("no quadratic Lyapunov function was found that decreases in every mode");
  },
};
