// Simplices that meet face to face. On them a continuous law is free at every corner, as it seldom is on regions.

import { simplicesOf } from "@polylaw/geometry";
import {
  identity,
  type Matrix,
  REDUCTION_TOLERANCE,
  scaled,
  solveLinear,
  transpose,
  type Vector,
} from "@polylaw/numerics/internal";
import { distance, leastBy } from "../../vectors.js";
import { between, holds, type Polytope, withUnitNormal } from "../polytopes.js";

/** For each corner of a simplex, the affine function that is one there and zero at the others. */
export const weightsOn = (corners: Matrix): Matrix => solveLinear(transpose(corners), identity(corners.length));

const simplexOf = (corners: Matrix): Polytope => ({
  corners,
  rows: weightsOn(corners).map((row) => withUnitNormal(scaled(row, -1))),
});

/** The origin is a corner, and simplices that share a corner share its very array. */
export function meshOf(cells: readonly Polytope[]): Polytope[] {
  const { length } = cells[0].corners[0];
  const known: Vector[] = [identity(length)[length - 1]];
  const numberOf = (point: Vector): number => {
    const found = known.findIndex((own) => distance(own, point) < REDUCTION_TOLERANCE.sameMeshVertex);
    return found < 0 ? known.push(point) - 1 : found;
  };
  return cells.flatMap(({ rows, corners }) => {
    // Neighbours divide a shared face alike if they take its corners in the same order.
    const numbers = new Set([...(holds(rows, known[0]) ? [0] : []), ...corners.map(numberOf)]);
    return simplicesOf(
      [...numbers].sort((a, b) => a - b).map((k) => known[k]),
      rows,
    ).map(simplexOf);
  });
}

/** Longest-edge bisection of some simplices, and of all that share the edge. The others stay the same objects. */
export function bisected(mesh: readonly Polytope[], infeasible: readonly number[]): readonly Polytope[] {
  let result = mesh;
  for (const { corners } of infeasible.map((k) => mesh[k])) {
    const edges = corners.flatMap((a, i) => corners.slice(0, i).map((b) => [a, b]));
    const ends = leastBy(edges, ([a, b]) => -distance(a, b));
    const middle = between(ends[0], ends[1]);
    result = result.flatMap((simplex) =>
      ends.every((end) => simplex.corners.includes(end))
        ? ends.map((end) => simplexOf(simplex.corners.map((corner) => (corner === end ? middle : corner))))
        : simplex,
    );
  }
  return result;
}
