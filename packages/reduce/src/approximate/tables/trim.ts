// A positively invariant polytope of a table's own loop. A corner from which the loop leaves is cut off, with a margin.
import {
  addScaled,
  apply,
  combine,
  dot,
  type Matrix,
  norm,
  REDUCTION_TOLERANCE,
  type Vector,
} from "@polylaw/numerics/internal";
import type { Context } from "../context.js";
import { ConditionTable, invarianceConditions } from "../contractive/conditions.js";
import { neededCuts } from "../contractive/polytope.js";
import { isDriven, originOf, stretched } from "../plant.js";
import { cornersOf, holds, inside, polytopeOf, withUnitNormal } from "../polytopes.js";
import type { Table } from "./table.js";

const MARGIN = 0.01;
const MAX_SWEEPS = 200;
const MAX_FACETS = 300;
const MAX_CUTS = 20_000;
const FEW_SAMPLES = 400;

/** Undefined if less than the share `least` of the domain would be left. */
export async function invariantPolytope(
  context: Context,
  { entries, facets: start }: Table,
  least: number,
): Promise<Matrix | undefined> {
  const { space, plant, samples, watch } = context;
  const margin = MARGIN / stretched(plant).factor;
  let facets = start;
  for (let sweep = 0; sweep < MAX_SWEEPS && facets.length <= MAX_FACETS && context.shareOf(facets) >= least; sweep++) {
    const [kept, asked] = [0, margin].map((own) => invarianceConditions(plant, facets, own));
    const table = new ConditionTable(kept, plant.bounds);
    const few = samples.slice(0, FEW_SAMPLES).filter((point) => holds(facets, point));
    const lossOf = (row: Vector): number =>
      isDriven(plant) || dot(row, originOf(plant)) < 0 ? few.filter((point) => dot(row, point) > 0).length : Infinity;
    const cutsOf = (gain: Matrix, point: Vector): { row: Vector; point: Vector }[] => {
      const input = apply(gain, point);
      space.charge(point.length * kept.length);
      return table.constraintsAt(point).flatMap(({ condition, excess }) => {
        if (dot(condition.onInput, input) + excess <= REDUCTION_TOLERANCE.invariance) return [];
        // The plane of the states that just stay under this gain; or, if that takes more, one that faces the origin.
        const { onPoint, onInput } = asked[kept.indexOf(condition)];
        const own = withUnitNormal(
          addScaled(onPoint, 1, combine(onInput, gain.slice(0, onInput.length), point.length)),
        );
        const facing = withUnitNormal(point).with(-1, (2 * MARGIN - 1) * norm(point.slice(0, -1)));
        return { row: lossOf(own) <= lossOf(facing) + 1 ? own : facing, point };
      });
    };
    const cuts: ReturnType<typeof cutsOf> = [];
    inside(space, facets, () => {
      for (const { rows, gain } of entries)
        for (const point of cuts.length > MAX_CUTS ? [] : cornersOf(space, rows)) cuts.push(...cutsOf(gain, point));
    });
    if (cuts.length === 0) return facets;
    if (cuts.length > MAX_CUTS) break;
    const smaller = polytopeOf(space, [...facets, ...neededCuts(space, cuts)]);
    if (!smaller) break;
    facets = smaller.rows;
    await watch.pause({ stage: "corners cut", done: sweep, total: MAX_SWEEPS });
  }
  return undefined;
}
