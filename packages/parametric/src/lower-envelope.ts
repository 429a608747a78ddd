// The cheapest of several mpLP solutions at each parameter, as regions that do not overlap.
// Quadratic costs serve too, if each solution has one, and all have the same second derivative.
import { Cell, type Region, toCellRows } from "@polylaw/geometry";
import {
  addScaled,
  apply,
  dot,
  entrywise,
  type Frame,
  groupNearRows,
  largest,
  type Matrix,
  range,
  TOLERANCE,
  type Watch,
} from "@polylaw/numerics";
import type { MpqpSolution } from "./program.js";

/** A solution in the common frame. Its cost is convex, so it is the greatest of its pieces. */
interface Rival {
  readonly boundaries: Matrix;
  /** Indices of affine costs. Costs that are equal but for rounding share one. */
  readonly pieces: readonly number[];
}

/** Each region's cost as [q, -r] in the frame, so that a difference of two is a half-space; and the one that stands for it. */
function sharedCosts(regions: readonly Region[], { centre, halfWidth }: Frame): [Matrix, Int32Array] {
  // Any quadratic term is shared. About the centre, it leaves the least behind.
  const pull = apply(regions[0].value.P, centre);
  const costs = regions.map(({ value: { q, r } }) => [
    ...entrywise(addScaled(q, 2, pull), halfWidth),
    -r - dot(addScaled(q, 1, pull), centre),
  ]);
  const keys = costs.flatMap((cost) => {
    const size = largest(cost) || 1;
    return [...cost.map((entry) => entry / size), Math.log(size)];
  });
  return [costs, groupNearRows(keys, centre.length + 2, TOLERANCE.dependent)];
}

/** The part of a cell in which a rival costs no more than `own`. */
function undercut({ boundaries, pieces }: Rival, own: number, costs: Matrix, cell: Cell): Cell | null {
  if (boundaries.some((boundary) => cell.isBeyond(boundary))) return null;
  const rows = [...boundaries];
  const row = [...costs[own]];
  for (const piece of pieces) {
    for (let j = 0; j < row.length; j++) row[j] = costs[piece][j] - costs[own][j];
    if (cell.isBeyond(row)) return null;
    if (piece !== own && !cell.isBeyond(row, -1)) rows.push([...row]);
  }
  return cell.within(rows);
}

export async function lowerEnvelope(solutions: readonly MpqpSolution[], frame: Frame, watch: Watch): Promise<Region[]> {
  const regions = solutions.flatMap((solution) => solution.regions);
  const owners = solutions.flatMap((solution, owner) => solution.regions.map(() => owner));
  const [costs, shared] = sharedCosts(regions, frame);
  let first = 0;
  const rivals = solutions.map(({ feasibleSet, regions: { length } }): Rival => {
    first += length;
    return { boundaries: toCellRows(feasibleSet, frame), pieces: [...new Set(shared.subarray(first - length, first))] };
  });

  const kept: Region[] = [];
  // A rival that has just won is tried first, since neighbours lose to the same one.
  const order = range(rivals.length);
  for (const [k, region] of regions.entries()) {
    const whole = Cell.from(toCellRows(region, frame));
    if (!whole) continue;
    let cells = [whole];
    for (let place = 0; place < order.length && cells.length > 0; place++) {
      const other = order[place];
      // A tie goes to the earlier solution.
      if (other >= owners[k] && rivals[other].pieces.includes(shared[k])) continue;
      const lost = undercut(rivals[other], shared[k], costs, whole);
      if (lost) cells = cells.flatMap((cell) => cell.outside([lost]));
      if (cells.length === 0) order.unshift(...order.splice(place, 1));
    }
    for (const cell of Cell.merge(cells)) kept.push(cell === whole ? region : { ...region, ...cell.inUnits(frame) });
    await watch.pause({ stage: "overlaps", done: k + 1, total: regions.length });
  }
  return kept;
}
