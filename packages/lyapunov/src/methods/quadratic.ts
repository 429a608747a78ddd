// One quadratic function for all the modes.

import { QuadraticForm } from "@polylaw/geometry/internal";
import type { Matrix } from "@polylaw/numerics/internal";
import { ellipsoid, type Fault, largestPush } from "@polylaw/verify";
import type { ClosedLoopSystem } from "@polylaw/verify/internal";
import { fitFunction } from "../fit/search.js";
import { SLACK, slowedRate, withLevelSets } from "../level-terms.js";
import { commonQuadratic } from "../linear.js";
import { isFault, type Method, noneFound, type Proposal, unlessAffine } from "../method.js";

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

function quadraticProposal(subject: ClosedLoopSystem, P: Matrix): Proposal | Fault {
  const least = quadraticRate(subject, P);
  if (least >= 1) return noneFound("the quadratic function falls by less than its rounding");
  const rate = subject.isDisturbed ? slowedRate(least) : least;
  const root = largestPush(P, subject) / (Math.sqrt(rate) - Math.sqrt(least));
  const terms = withLevelSets(subject, ellipsoid(P), rate, subject.isDisturbed ? SLACK * root ** 2 : undefined);
  return isFault(terms) ? terms : { ...terms, function: { kind: "quadratic", P } };
}

export const quadratic: Method = {
  whyNot: unlessAffine,
  async propose(task) {
    const { subject, watch } = task;
    if (subject.piecewise || !subject.isHomogeneous) return fitFunction(task, "common");
    const P = await commonQuadratic(
      subject.modes.map(({ A }) => A),
      watch,
    );
    return P ? quadraticProposal(subject, P) : noneFound("no quadratic function was found that falls in every mode");
  },
};
