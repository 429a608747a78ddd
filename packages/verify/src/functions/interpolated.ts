// The proof about an interpolated law. Its evaluator gives no input that breaks its scheme's condition, and under that
// condition the loop comes to the inner polytope. So what is checked is that the condition can always be met, and that K
// keeps the inner polytope. Both gauges are linear on each of some cones, so their rays speak for all the states.

import { type Certificate, prepareReduction, type ReducedController } from "@polylaw/controller/internal";
import { type Packed, pack, VertexSpace, type WorkLimit } from "@polylaw/geometry/internal";
import { type GaugedPlant, gaugedPlantOf, type InterpolatedLaw, SOLVER_SLACK } from "@polylaw/laws/internal";
import {
  addScaled,
  apply,
  combine,
  dot,
  dotSize,
  entrywise,
  filled,
  largest,
  type Matrix,
  minimax,
  norm,
  PROOF_TOLERANCE,
  scaled,
  TOLERANCE,
  unit,
  type Vector,
} from "@polylaw/numerics/internal";
import type { ResolvedMpc } from "@polylaw/problem/internal";
import { distinctPoints } from "../equality/online.js";
import { type Fault, firstOf, REASONS, unfit } from "../fault.js";

const { rateMargin } = PROOF_TOLERANCE;
/** In the search for a move, the constraints count this much more than the gauges. */
const LIMIT_WEIGHT = 1e3;
const WORK_OF_LP = 3000;

function highestRow(rows: Matrix, x: Vector): Vector {
  let [best, most] = [rows[0], -Infinity];
  for (const row of rows) {
    const height = dot(row, x);
    if (height > most) [best, most] = [row, height];
  }
  return best;
}

const gaugeOf = (rows: Matrix, x: Vector): number => (rows.length > 0 ? dot(highestRow(rows, x), x) : 0);

/** Where one row is the highest, in coordinates normalised by these sizes. */
function coneOf(rows: Matrix, row: Vector, sizes: Vector): Packed {
  const size = norm(entrywise(row, sizes));
  const sides = rows
    .map((other) => entrywise(addScaled(other, -1, row), sizes))
    .filter((side) => norm(side) > 1e-12 * size);
  const cone = sides.map((side) => [...unit(side), 0]);
  return pack(cone, sizes.length + 1);
}

export class Gauges {
  /** A point on each ray, on the outer polytope's boundary. */
  readonly rays: Matrix;
  readonly plant: GaugedPlant;
  private readonly law: Omit<InterpolatedLaw, "kind" | "scheme" | "rate">;
  private readonly workLimit: WorkLimit;

  /** No entry of a state of the outer polytope is larger than its size. */
  constructor(problem: ResolvedMpc, law: Gauges["law"], sizes: Vector, workLimit: WorkLimit) {
    const { outer, inner } = law;
    const space = new VertexSpace(sizes.length, workLimit);
    const facets = outer.map((row) => scaled([...entrywise(row, sizes), -1], 1 / norm(entrywise(row, sizes))));
    const inners = inner.map((row) => coneOf(inner, row, sizes));
    const corners = outer.flatMap(
      (row, i) =>
        space.on(pack([facets[i], ...coneOf(outer, row, sizes).rows]), 0, () =>
          inners.flatMap((cone) => space.verticesOn(cone, 0)),
        ) ?? [],
    );
    this.rays = distinctPoints(corners)
      .map((corner) => entrywise(sizes, corner))
      .filter((x) => gaugeOf(outer, x) > 0.5)
      .map((x) => scaled(x, 1 / gaugeOf(outer, x)));
    this.plant = gaugedPlantOf(problem, law);
    this.law = law;
    this.workLimit = workLimit;
  }

  private rowAt(x: Vector, weight: number): Vector {
    return combine([weight, 1 - weight], [highestRow(this.law.outer, x), highestRow(this.law.inner, x)]);
  }

  at(x: Vector, weight: number): number {
    return dot(this.rowAt(x, weight), x);
  }

  /** The corners of the set where V, at a weight, is at most one. */
  corners(weight: number): Matrix {
    return this.rays.map((ray) => scaled(ray, 1 / this.at(ray, weight)));
  }

  /** V at the next state after the move v; or infinity, if that move violates a constraint. */
  after(x: Vector, v: Vector, weight: number): number {
    const { next, moveLimits } = this.plant;
    const move = [...x, ...v];
    return gaugeOf(moveLimits, move) <= 1 ? this.at(apply(next, move), weight) : Infinity;
  }

  /** What some move makes of V at the next state: nearly the least, if that is below one; or any that is low enough. */
  reach(x: Vector, weight: number, enough = 0): number {
    const { next, moveLimits } = this.plant;
    const { outer, inner, T } = this.law;
    const atState = (row: Vector): Vector => [...row.slice(x.length), dot(x, row) - 1];
    const rows: Vector[] = moveLimits.map((row) => scaled(atState(row), LIMIT_WEIGHT));
    let [v, least]: [Vector, number] = [filled(T.length), Infinity];
    for (let round = 0; round < T.length * (outer.length + inner.length); round++) {
      this.workLimit.spend(WORK_OF_LP + 20 * (outer.length + inner.length));
      rows.push(atState(combine(this.rowAt(apply(next, [...x, ...v]), weight), next)));
      const best = minimax(rows, T.length);
      v = best.point;
      least = Math.min(least, this.after(x, v, weight));
      if (least <= Math.max(enough, 1 + best.value + 1e-10) || best.value > 0) break;
    }
    return least;
  }
}

export async function checkInterpolation(
  controller: ReducedController,
  certificate: Certificate,
  workLimit: WorkLimit,
): Promise<Fault | undefined> {
  const law = controller.law as InterpolatedLaw;
  if (certificate.claim !== "converges" || certificate.function.kind !== "interpolated")
    return unfit("an interpolated law needs an interpolated function, and the claim that it converges");
  if (certificate.bound !== undefined || certificate.rounding)
    return unfit("an interpolated law's certificate has no bound, and says nothing of rounding");
  if (certificate.rate < law.rate * (1 + SOLVER_SLACK.f64) || law.rate > 1 - rateMargin)
    return unfit("the stated rate is below the law's own, or too near one");
  const hasWeights = law.scheme === "cost" || law.scheme === "weight";
  const { weights = [] } = certificate.function;
  const isDecreasing = weights.every((own, k) => k === 0 || own < weights[k - 1]);
  if (hasWeights && !(weights[0] === 1 && weights.at(-1) === 0 && isDecreasing))
    return unfit(`the scheme ${law.scheme} needs weights that decrease from 1 to 0`);

  const { centre, halfWidth } = prepareReduction(controller).partition.frame;
  const sizes = addScaled(halfWidth, 1, centre.map(Math.abs));
  const gauges = new Gauges(controller.problem as ResolvedMpc, law, sizes, workLimit);
  // A ray is known only to a share of the box. Over that distance, a steep row's value changes by more than the margin.
  const blurOf = (rows: Matrix): number => TOLERANCE.sameRow * largest(rows.map((row) => dotSize(row, sizes)));
  const leastInner = gauges.rays.reduce((least, ray) => Math.min(least, gauges.at(ray, 0)), Infinity);
  const blur = Math.max(blurOf(law.outer), blurOf(law.inner) / Math.max(1, leastInner));
  const most = law.rate * (1 - Math.max(rateMargin, blur));
  const faultAt = (
    states: Matrix,
    holds: (x: Vector) => boolean,
    condition: Fault["condition"],
    reason: string,
    isCertain = true,
  ): Fault | undefined =>
    firstOf(states, (state) => (holds(state) ? undefined : { condition, reason, state, isCertain }));
  const leads = (from: number, to: number): Fault | undefined => {
    const hasInput = (x: Vector): boolean => gauges.reach(x, to, most) <= most;
    return faultAt(gauges.corners(from), hasInput, "fall", "no input meets the law's condition", false);
  };

  if (gauges.rays.length <= sizes.length) return unfit("the outer polytope has too few corners");
  const onState = gauges.plant.moveLimits.map((row) => row.slice(0, sizes.length));
  if (!(Math.max(blur, blurOf(onState) / Math.max(1, leastInner)) <= PROOF_TOLERANCE.guardedShare))
    return unfit("a polytope or an input's constraint is too slender for the checker's rounding");
  const room = 1 - Math.max(rateMargin, blurOf(gauges.plant.nextLimits));
  const still = filled(law.T.length);
  const isNested = (x: Vector): boolean => gauges.at(x, 0) >= 1 - SOLVER_SLACK.f64;
  const isAdmissible = (x: Vector): boolean => law.rate * gaugeOf(gauges.plant.nextLimits, x) <= room;
  const contracts = (x: Vector): boolean => gauges.after(scaled(x, 1 - SOLVER_SLACK.f64), still, 0) <= most;
  let fault =
    faultAt(gauges.rays, isNested, "cover", "the inner polytope reaches outside the outer one") ??
    faultAt(gauges.rays, isAdmissible, "limit", "the next state can violate its constraints", false) ??
    faultAt(gauges.corners(0), contracts, "fall", `under K, a constraint is violated or ${REASONS.fall}`) ??
    (hasWeights ? undefined : leads(1, 1));
  for (let k = 1; hasWeights && k < weights.length && !fault; k++) {
    fault = leads(weights[k - 1], weights[k]);
    await workLimit.watch.pause({ stage: "sets checked", done: k, total: weights.length });
  }
  return fault;
}
