// Grows a polytope that a quadratic map shrinks. The LP reshapes it, and the checker says how far it can be scaled.

import { gaugeRows, withOpposites } from "@polylaw/geometry/internal";
import {
  addScaled,
  apply,
  dot,
  intersection,
  type Matrix,
  PROOF_TOLERANCE,
  scaled,
  times,
  type Vector,
} from "@polylaw/numerics/internal";
import { checkPolyhedral, gaugeAt, unitPolytope } from "@polylaw/verify";
import { withLevelSets } from "../level-terms.js";
import { isFault, noneFound, type Outcome, type Task } from "../method.js";
import { facetsOf, solveConic, unitBall } from "./conic-lp.js";

const MAX_RESHAPED_STATES = 4;
const MAX_CONES = 16;
const MAX_REFINEMENTS = 3;
const ROUNDS = 8;
/** How far a ray's V may move in one round, and what size is worth against margin. */
const TRUST = 0.15;
const PRICE = 0.3;

/** P scaled so that |P x| <= 1 is the largest level set that the checker accepts, to a thousandth. */
function enlarged({ system, workLimit }: Task, P: Matrix, rate: number): Matrix | undefined {
  const rows = withOpposites(P);
  const polytope = unitPolytope(rows);
  const terms = polytope && withLevelSets(system, polytope, rate);
  if (!terms || isFault(terms) || !terms.bound) return undefined;
  const holds = (bound: number): boolean => !checkPolyhedral(system, rows, { rate, bound }, workLimit);
  let [low, high] = [terms.bound, terms.bound];
  for (let tries = 0; !holds(low); tries++) {
    if (tries === 20) return undefined;
    [low, high] = [low / 4, low];
  }
  while (high > 1.001 * low) {
    const middle = Math.sqrt(low * high);
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return times(P, (1 + 1e-6) / low);
}

/** A new row across each corner, which cuts a little of it off. */
function withCornersCut(P: Matrix, cones: readonly Matrix[]): Matrix {
  const rows = withOpposites(P);
  const cuts: Vector[] = [];
  for (const corner of cones.flat()) {
    if (cuts.some((cut) => Math.abs(dot(cut, corner)) > 1)) continue;
    const sum = rows
      .filter((row) => dot(row, corner) > 1 - PROOF_TOLERANCE.onFacet)
      .reduce((a, b) => addScaled(a, 1, b));
    const others = cones.flat().map((x) => Math.abs(dot(sum, x)) / dot(sum, corner));
    const next = Math.max(0, ...others.filter((height) => height < 1 - PROOF_TOLERANCE.onFacet));
    cuts.push(scaled(sum, 1 / (dot(sum, corner) * (1 - (1 - next) / 4))));
  }
  return [...P, ...cuts];
}

/** `start` is a polytope that the linear part shrinks by more than the rate. */
export async function growForMap(task: Task, start: Matrix, rate: number): Promise<Outcome> {
  const { system, watch } = task;
  const { states, modes, limits } = system;
  const formulas = system.formulas as readonly Matrix[];
  const domainRows = withOpposites(gaugeRows(intersection(...limits)));
  const volumeOf = (P: Matrix): number => unitBall(P).volume(watch);
  // The map on a facet is a mean of these values at pairs of its vertices. The opposite facet has its own.
  const polar = (x: Vector, y: Vector, sign: number): Vector =>
    formulas.map((M) => sign * dot(apply(M, [...scaled(x, sign), 1]), [...scaled(y, sign), 1]));
  const moves = (rays: Matrix): [Vector, Vector][] =>
    rays.flatMap((x, k) => [
      [x, apply(modes[0].A, x)],
      ...rays
        .slice(0, k + 1)
        .flatMap((y) => [1, -1].map((sign): [Vector, Vector] => [scaled(addScaled(x, 1, y), 0.5), polar(x, y, sign)])),
    ]);

  let best = enlarged(task, start, rate);
  if (!best) return noneFound("no level set of the linear part's function is shrunk by the map");
  let shape = best;
  for (let refinements = 0; states <= MAX_RESHAPED_STATES && shape.length <= MAX_CONES; refinements++) {
    for (let round = 0; round < ROUNDS; round++) {
      const trust = TRUST * (1 - round / ROUNDS);
      const values = (x: Vector): [number, number] => [Math.max(1 - trust, gaugeAt(domainRows, x)), 1 + trust];
      const found = await solveConic({ cones: facetsOf(shape, watch), rate, moves, values, price: PRICE }, watch);
      const next = found && enlarged(task, found, rate);
      if (!next) break;
      shape = next;
      if (volumeOf(shape) > 1.001 * volumeOf(best)) best = shape;
    }
    if (states === 1 || refinements === MAX_REFINEMENTS) break;
    shape = withCornersCut(shape, facetsOf(shape, watch));
  }
  return { rate, bound: 1, function: { kind: "polyhedral", P: withOpposites(best) } };
}
