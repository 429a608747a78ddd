import { addScaled, type Matrix, Watch } from "@polylaw/numerics";
import { audit } from "./audit.js";
import { measureFeasibleBox } from "./feasible-box.js";
import { linearCost } from "./linear-cost.js";
import type { Mpqp, MpqpOptions, MpqpSolution, ParametricRows } from "./program.js";
import { type Relaxation, type RelaxedSolution, relaxSolution } from "./relaxed/index.js";
import { type Scaled, scaleToBox } from "./scale.js";
import { auditSemidefinite } from "./semidefinite/audit.js";
import { checkBounded } from "./semidefinite/refusals.js";
import { type Walked, walkRegions } from "./walk.js";
import { normalise, whiten } from "./whiten.js";

export const DEFAULT_MAX_REGIONS = 200_000;

/** States each pair of opposite inequalities as an equality, which would otherwise split every region by its multiplier's sign. */
function withEqualities(program: Mpqp, opposites: Scaled["opposites"]): Mpqp {
  const { inequalities, equalities } = program;
  const [firsts, paired] = [new Set(opposites.map(([first]) => first)), new Set(opposites.flat())];
  const select = (keep: (index: number) => boolean): ParametricRows => ({
    G: inequalities.G.filter((_, i) => keep(i)),
    S: inequalities.S.filter((_, i) => keep(i)),
  });
  const added = select((i) => firsts.has(i));
  return {
    ...program,
    inequalities: select((i) => !paired.has(i)),
    equalities: { G: [...equalities.G, ...added.G], S: [...equalities.S, ...added.S] },
  };
}

/**
 * The exact solution of a multiparametric QP, as regions that cover its feasible set and do not overlap. Of several
 * optima it takes the shortest, after scaling. The law is continuous: a program that has no such law is refused.
 */
export async function solveMpqp(program: Mpqp, options: MpqpOptions = {}): Promise<MpqpSolution> {
  const { regions, feasibleSet, box, nonUniqueAt } = await explore(program, options);
  return { regions, feasibleSet, box, ...(nonUniqueAt?.length && { nonUniqueAt }) };
}

/** A feasible solution in fewer regions, whose outputs are within a stated error of the optimum's. */
export async function solveRelaxedMpqp(
  program: Mpqp,
  relaxation: Relaxation,
  options: MpqpOptions = {},
): Promise<RelaxedSolution & MpqpSolution> {
  const whitened = whiten(program);
  const exact = await solveMpqp(program, options);
  return { ...exact, ...(await relaxSolution(whitened, exact, relaxation, Watch.over(options.watch))) };
}

/** With `linear`, the last output is minimised first, and the quadratic cost only breaks its ties. */
export async function explore(program: Mpqp, options: MpqpOptions, linear = false): Promise<Walked & MpqpSolution> {
  const { maxRegions = DEFAULT_MAX_REGIONS } = options;
  const watch = Watch.over(options.watch);
  watch.check();

  let whitened = normalise(program);
  const box = measureFeasibleBox(whitened, watch);
  let scaled = scaleToBox(whitened, box.frame);
  for (let current = program; scaled.opposites.length > 0; scaled = scaleToBox(whitened, box.frame)) {
    current = withEqualities(current, scaled.opposites);
    whitened = normalise(current);
  }
  const cost = linear ? linearCost(scaled) : undefined;
  checkBounded(scaled, box.frame, box.corners);
  const walked = await walkRegions(scaled, box, { Y: whitened.Y, maxRegions, watch, cost });
  let nonUniqueAt: Matrix | undefined;
  if (scaled.flatCost.length > 0) nonUniqueAt = auditSemidefinite(scaled, box, walked);
  else audit(whitened, box, walked, cost);
  const { centre, halfWidth } = box.frame;
  return {
    ...walked,
    nonUniqueAt,
    box: { min: addScaled(centre, -1, halfWidth), max: addScaled(centre, 1, halfWidth) },
  };
}
