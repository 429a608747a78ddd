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
  norm,
  range,
  scaled,
  TOLERANCE,
  type Watch,
} from "@polylaw/numerics";
import type { MpqpSolution } from "./program.js";

/** A solution in the common frame. Its cost is convex, so it is the greatest of its pieces. */
interface Rival {
  readonly boundaries: Matrix;
  readonly planes: readonly number[];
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

/** For each solution, the facets of its feasible set, and a number for each. Equal facets have the same one. */
function sharedBoundaries(solutions: readonly MpqpSolution[], frame: Frame): Pick<Rival, "boundaries" | "planes">[] {
  const all = solutions.map(({ feasibleSet }) => toCellRows(feasibleSet, frame));
  const rows = all.flat().flatMap((row) => scaled(row, 1 / (norm(row.slice(0, -1)) || 1)));
  const groups = groupNearRows(rows, frame.centre.length + 1, TOLERANCE.sameRow);
  let first = 0;
  return all.map((boundaries) => {
    first += boundaries.length;
    return { boundaries, planes: [...groups.subarray(first - boundaries.length, first)] };
  });
}

/** Offers the rivals in turn, until one leaves nothing. That one is moved to the front, since neighbours lose to the same. */
function survives(order: number[], leavesSome: (rival: number) => boolean): boolean {
  const place = order.findIndex((rival) => !leavesSome(rival));
  if (place >= 0) order.unshift(...order.splice(place, 1));
  return place < 0;
}

export async function lowerEnvelope(solutions: readonly MpqpSolution[], frame: Frame, watch: Watch): Promise<Region[]> {
  const regions = solutions.flatMap((solution) => solution.regions);
  const [costs, shared] = sharedCosts(regions, frame);
  let first = 0;
  const rivals = sharedBoundaries(solutions, frame).map((own, owner): Rival => {
    const { length } = solutions[owner].regions;
    first += length;
    return { ...own, pieces: [...new Set(shared.subarray(first - length, first))] };
  });
  const order = range(rivals.length);

  const cellsOf = (owner: number, own: number, whole: Cell): Cell[] => {
    const planes = new Set(rivals[owner].planes);
    const others = new Set<number>();
    let core = whole;
    // A rival with one piece, and feasible on the whole cell, cuts it by one plane. Those go first, and keep it convex.
    const cuts = (other: number): boolean => {
      const rival = rivals[other];
      // A tie goes to the earlier solution.
      if (other >= owner && rival.pieces.includes(own)) return true;
      const [piece, ...rest] = rival.pieces;
      const isPlain =
        rest.length === 0 && rival.boundaries.every((row, i) => planes.has(rival.planes[i]) || core.isBeyond(row, -1));
      if (!isPlain) others.add(other);
      const left = isPlain ? piece !== own && core.within([addScaled(costs[own], -1, costs[piece])]) : core;
      core = left || core;
      return !!left;
    };
    if (!survives(order, cuts)) return [];
    let cells = [core];
    survives(order, (other) => {
      const lost = others.has(other) && undercut(rivals[other], own, costs, core);
      if (lost) cells = cells.flatMap((cell) => cell.outside([lost]));
      return cells.length > 0;
    });
    return Cell.merge(cells);
  };

  const kept: Region[] = [];
  let done = 0;
  for (const [owner, solution] of solutions.entries()) {
    const before = kept.length;
    for (const region of solution.regions) {
      const whole = Cell.from(toCellRows(region, frame));
      for (const cell of whole ? cellsOf(owner, shared[done], whole) : [])
        kept.push(cell === whole ? region : { ...region, ...cell.inUnits(frame) });
      await watch.pause({ stage: "overlaps", done: ++done, total: regions.length });
    }
    // What wins nowhere takes nothing from the rest.
    if (kept.length === before) order.splice(order.indexOf(owner), 1);
  }
  return kept;
}
