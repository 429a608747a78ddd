import { type Matrix, PROOF_TOLERANCE } from "@polylaw/numerics/internal";
import { type ClosedLoopSystem, rowGrowth, unitPolytope } from "@polylaw/verify/internal";
import { slowedRate, withLevelSets } from "../level-terms.js";
import { isFault, noneFound, type Outcome } from "../method.js";

/** The factor by which linear modes shrink P x <= 1, as the checker measures it. */
export function contractionOf(matrices: readonly Matrix[], P: Matrix): number {
  const polytope = unitPolytope(P);
  const modes = matrices.map((A) => ({ A }));
  const growths = polytope && rowGrowth({ modes, disturbance: [P[0].map(() => 0)] }, P, polytope);
  return growths?.reduce((most, { value }) => Math.max(most, value), Number.EPSILON) ?? Infinity;
}

/** The terms of V = the largest entry of P x. Under a disturbance, a given level fixes the rate, or else a rate the level. */
export function polyhedralProposal(
  system: ClosedLoopSystem,
  P: Matrix,
  given: { rate?: number; level?: number } = {},
): Outcome {
  const polytope = unitPolytope(P);
  if (!polytope) return noneFound("the polytope is not bounded");
  const growths = rowGrowth(system, P, polytope);
  const most = (measure: (growth: (typeof growths)[number]) => number): number =>
    growths.reduce((best, growth) => Math.max(best, measure(growth)), Number.EPSILON);
  let [rate, level] = [most(({ value }) => value), system.isDisturbed ? given.level : undefined];
  if (level !== undefined) rate = most(({ value, push }) => value + push / (level ?? 1));
  else if (system.isDisturbed && rate < 1) {
    rate = given.rate !== undefined && given.rate > rate ? given.rate : slowedRate(rate);
    level = PROOF_TOLERANCE.levelFactor * most(({ value, push }) => push / (rate - value));
  }
  if (!(rate < 1)) return noneFound(`the polytope grows by ${Number(rate.toPrecision(6))} in a step`);
  const terms = withLevelSets(system, polytope, rate, level);
  return isFault(terms) ? terms : { ...terms, function: { kind: "polyhedral", P } };
}
