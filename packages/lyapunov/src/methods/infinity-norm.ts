// V = |P x|, by Lazar's conic LP. The cones are first those of a cube, and then of polytopes that the modes cut from it.

import { gaugeRows, reciprocals, rescaled, withOpposites } from "@polylaw/geometry/internal";
import {
  apply,
  diagonal,
  intersection,
  largest,
  type Matrix,
  multiply,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { invariantPolyhedron } from "@polylaw/systems";
import { slowedRate } from "../level-terms.js";
import { fastestGrowth, matricesOf, naturalScale } from "../linear.js";
import { isFault, type Method, noneFound, type Proposal, type Task } from "../method.js";
import { facetsOf, solveConic } from "../polytopes/conic-lp.js";
import { contractiveSequence } from "../polytopes/contractive.js";
import { growForMap } from "../polytopes/quadratic-map.js";
import { contractionOf, polyhedralProposal } from "../polytopes/terms.js";

/** Past these, the cones have too many rays, and the polytope that the modes cut is itself the answer. */
const MAX_LP_STATES = 4;
const MAX_LP_CONES = 24;
const MAX_LP_ROUNDS = 5;
/** How far from the modes' own growth toward one the rate is set, on each try. */
const WAYS = [0.3, 0.7, 0.95];
const MAX_CONSTRAINED_STEPS = 50;
const GOOD_ENOUGH = 0.9;

/** Each LP aims at the rate that the last one reached. */
async function bestOnCones(
  modes: readonly Matrix[],
  shape: Matrix,
  goal: number,
  watch: Watch,
): Promise<Matrix | undefined> {
  const cones = facetsOf(shape, watch);
  const moves = (rays: Matrix): [Vector, Vector][] =>
    rays.flatMap((x) => modes.map((A): [Vector, Vector] => [x, apply(A, x)]));
  let [best, rate]: [Matrix | undefined, number] = [undefined, goal];
  for (let round = 0; round < MAX_LP_ROUNDS; round++) {
    const P = await solveConic({ cones, rate, moves, values: (x) => [1e-3 * largest(x), 1], price: 0 }, watch);
    const reached = P ? contractionOf(modes, withOpposites(P)) : Infinity;
    if (!(reached < rate)) break;
    [best, rate] = [P, reached];
  }
  return best;
}

/** A P for which the modes shrink |P x|, by `goal` if one is given. */
export async function contractiveNorm(
  matrices: readonly Matrix[],
  goal: number | undefined,
  watch: Watch,
): Promise<Matrix | undefined> {
  const scale = naturalScale(matrices);
  const modes = matrices.map((A) => rescaled(A, scale));
  const { growth } = fastestGrowth(modes);
  const between = (way: number, end = 1): number => growth + way * (end - growth);
  if (growth >= (goal ?? 1)) return undefined;
  for (const rate of goal === undefined ? WAYS.map((way) => between(way)) : [between(0.999, goal)]) {
    const { stages, last } = await contractiveSequence(modes, rate, watch);
    const small = stages.filter(
      (P, k) => scale.length <= MAX_LP_STATES && P.length <= MAX_LP_CONES && (k & (k - 1)) === 0,
    );
    let found: Matrix | undefined;
    for (const shape of small) found ??= await bestOnCones(modes, shape, goal ?? between(GOOD_ENOUGH), watch);
    found ??= last;
    if (found) return multiply(found, diagonal(reciprocals(scale)));
  }
  return undefined;
}

/** Under constraints, the largest polytope within them that shrinks at a rate proves more than a level set of another shape. */
async function withinConstraints({ system, watch }: Task, rate: number): Promise<Proposal | undefined> {
  const limits = intersection(...system.limits);
  if (limits.b.length === 0 || !limits.b.every((bound) => bound > 0)) return undefined;
  const { pieces, finished } = await invariantPolyhedron({ ...system, rate }, limits, {
    steps: MAX_CONSTRAINED_STEPS,
    watch,
  });
  const [set] = pieces;
  if (!finished || !set?.b.every((bound) => bound > 0)) return undefined;
  const found = polyhedralProposal(system, gaugeRows(set), { rate: (1 + rate) / 2 });
  return isFault(found) ? undefined : found;
}

export const infinityNorm: Method = {
  whyNot: ({ piecewise, isHomogeneous, formulas, isDisturbed }) =>
    !piecewise && (isHomogeneous || (formulas && !formulas.includes(null) && !isDisturbed))
      ? undefined
      : "it needs a linear or polytopic system, or a quadratic map with no disturbance",
  async propose(task) {
    const { system, options, watch } = task;
    const matrices = matricesOf(system);
    const P = await contractiveNorm(matrices, options.rate, watch);
    if (!P)
      return noneFound(`no polytope was found that shrinks${options.rate ? ` by ${options.rate}` : ""} in every mode`);
    const rate = options.rate ?? slowedRate(contractionOf(matrices, withOpposites(P)));
    if (system.formulas) return growForMap(task, P, rate);
    const plain = polyhedralProposal(system, withOpposites(P), options);
    return (await withinConstraints(task, rate)) ?? plain;
  },
};
