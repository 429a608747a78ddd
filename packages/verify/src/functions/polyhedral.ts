// V = the largest entry of P x, for linear modes of which any may act at any step, and for quadratic maps.

import type { Terms } from "@polylaw/controller/internal";
import { pack, QuadraticForm, VertexSpace, type WorkLimit } from "@polylaw/geometry/internal";
import {
  addScaled,
  apply,
  balancedFrame,
  diagonal,
  dotSize,
  entrywise,
  filled,
  fittedRegion,
  LinearRegion,
  largest,
  type Matrix,
  multiply,
  scaled,
  TOLERANCE,
  times,
  transpose,
  unit,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import { reachOf } from "@polylaw/systems";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Fault, faultOf, firstOf, unfit } from "../fault.js";
import { checkLevelSets, type UnitSet } from "./level-set.js";

export const gaugeAt = (P: Matrix, x: Vector): number => reachOf(P, x);

export interface UnitPolytope extends UnitSet {
  /** The largest size of each coordinate. */
  readonly sizes: Vector;
}

/** A frame may be this many times too large or too small for a polytope, and its LPs still find the polytope's box. */
const MOST_MISFIT = 1e4;
const MAX_REFITS = 6;

function sizesOf(region: LinearRegion): Vector {
  const { min, max } = region.bounds();
  return max.map((high, j) => Math.max(high, -min[j]));
}

const fits = (frame: Vector, sizes: Vector): boolean =>
  sizes.every((size, j) => size < MOST_MISFIT * frame[j] && frame[j] < MOST_MISFIT * size);

/** LPs on P x <= 1, in a frame that is shown to fit it. */
function regionOf(P: Matrix): LinearRegion | undefined {
  const [set, states] = [{ A: P, b: filled(P.length, 1) }, P[0].length];
  // The polytope reaches at least this far along each axis.
  let halfWidth: Vector = transpose(P).map((column) => 1 / largest(column));
  if (fits(balancedFrame(set, states).halfWidth, halfWidth)) return fittedRegion(set, states);
  for (let refits = 0; refits < MAX_REFITS && Number.isFinite(largest(halfWidth)); refits++) {
    const least = halfWidth;
    const sizes = sizesOf(new LinearRegion(set, states, { centre: filled(states), halfWidth }));
    halfWidth = sizes.map((size, j) => Math.max(size, least[j]));
    if (fits(least, halfWidth)) return new LinearRegion(set, states, { centre: filled(states), halfWidth });
  }
  return undefined;
}

/** The polytope P x <= 1, or undefined if it is not shown to be bounded. */
export function unitPolytope(P: Matrix): UnitPolytope | undefined {
  const region = regionOf(P);
  const sizes = region && sizesOf(region);
  if (!region || !sizes?.every((size) => size > 0 && size < Infinity)) return undefined;
  const origin = filled(sizes.length);
  return {
    degree: 1,
    sizes,
    reach: (directions) =>
      region.maximize(directions).map((answer, i) => {
        if (largest(directions[i]) === 0) return { value: 0, point: origin };
        if (answer.status !== "optimal") return { value: Infinity, point: origin };
        return { value: answer.value + TOLERANCE.proofByLp * dotSize(directions[i], sizes), point: answer.point };
      }),
  };
}

/** For each row and mode: how high that row gets at the next state from V <= 1, and what a disturbance adds. */
export function rowGrowth(
  { modes, disturbance }: { modes: readonly { A: Matrix }[]; disturbance: Matrix },
  P: Matrix,
  polytope: UnitPolytope,
): { value: number; push: number; point: Vector; A: Matrix }[] {
  const pushes = P.map((row) => Math.max(0, reachOf(disturbance, row)));
  return modes.flatMap(({ A }) => {
    const terms = A.map((row) => dotSize(row, polytope.sizes));
    return polytope.reach(multiply(P, A)).map(({ value, point }, j) => ({
      value: value + TOLERANCE.proof * dotSize(P[j], terms),
      push: pushes[j],
      point,
      A,
    }));
  });
}

/** At s x, a row of the next state is s (linear + s quadratic). So with the linear part, s = 1 on the facets decides. */
function checkQuadraticMap(
  formulas: readonly Matrix[],
  rows: Matrix,
  sizes: Vector,
  rate: number,
  workLimit: WorkLimit,
): Fault | undefined {
  const space = new VertexSpace(sizes.length, workLimit);
  const facets = rows.map((row) => unit([...entrywise(row, sizes), -1]));
  const next = formulas.map((M) => QuadraticForm.of(M).after(diagonal([...sizes, 1])));
  const zero = QuadraticForm.of(zeros(sizes.length + 1, sizes.length + 1));
  const excesses = rows.map((row) => row.reduce((sum, weight, i) => sum.minus(next[i], -weight), zero).plus(-rate));
  const failure = space.on(pack(facets), 0, () =>
    firstOf(facets, (facet) =>
      space.on(pack([scaled(facet, -1)]), 0, () => firstOf(excesses, (excess) => space.refute(excess))),
    ),
  );
  return failure && faultOf("fall", { state: entrywise(sizes, failure.point), isCertain: failure.isCertain });
}

export function checkPolyhedral(
  system: ClosedLoopSystem,
  P: Matrix,
  terms: Terms,
  workLimit: WorkLimit,
): Fault | undefined {
  const polytope = unitPolytope(P);
  if (!polytope) return faultOf("positive");
  const { bound, rate, level = Infinity } = terms;
  const fault =
    checkLevelSets(system, polytope, terms) ??
    firstOf(rowGrowth(system, P, polytope), ({ value, push, point, A }) => {
      if (value + (push === 0 ? 0 : push / level) <= rate) return undefined;
      const size = level < Infinity ? level : 1;
      const state = scaled(point, size);
      const isCertain = system.disturbance.some((w) => gaugeAt(P, addScaled(apply(A, state), 1, w)) > rate * size);
      return faultOf("fall", { state, isCertain });
    });
  const { formulas } = system;
  if (fault || !formulas) return fault;
  if (!bound || system.isDisturbed || formulas.includes(null))
    return unfit("a polyhedral function needs a quadratic map with no disturbance, and a bound");
  const sizes = scaled(polytope.sizes, bound);
  return checkQuadraticMap(formulas as readonly Matrix[], times(P, 1 / bound), sizes, rate, workLimit);
}
