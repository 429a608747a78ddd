// The test of an online law's domain. A bound on one state takes a comparison, and only the other rows take products.
import type { Inequalities } from "@polylaw/numerics";
import { and, atMost } from "../evaluator/build.js";
import type { Statement } from "../evaluator/description.js";
import { Routine, type Setting, turnAwayUnless } from "../evaluator/parts.js";
import { domainTest, polytopeTest } from "../evaluator/sets.js";

/** It accepts the states that `domainTest` does, so that test's table is the one that `onTable` hears of. */
export function boxedDomainTest(domain: Inequalities, setting: Setting, routine: Routine): Statement[] {
  const { A, b } = domain;
  const { numbers, state } = routine;
  const whole = domainTest([domain], routine);
  const isOblique = A.map((row) => row.filter(Boolean).length !== 1);
  const ends = state.map((_, j) =>
    ([-1, 1] as const).map((sign, side) => {
      const reaches = A.flatMap((row, i) => (!isOblique[i] && sign * row[j] > 0 ? b[i] / (sign * row[j]) : []));
      const reach = Math.min(...reaches) + numbers.slack(2) * numbers.scale.frame.halfWidth[j];
      const safe = numbers.precision === "f64" ? Infinity : sign * numbers.box[j][side];
      return numbers.rounded(sign * Math.min(reach, safe), 1, sign);
    }),
  );
  if (!ends.flat().every(Number.isFinite)) return whole;
  const rest = { A: A.filter((_, i) => isOblique[i]), b: b.filter((_, i) => isOblique[i]) };
  return [
    ...ends.map(([min, max], j) => turnAwayUnless(and(atMost(min, state[j]), atMost(state[j], max)))),
    ...(rest.b.length > 0 ? polytopeTest(rest, new Routine({ ...setting, onTable: undefined }, routine)) : []),
  ];
}
