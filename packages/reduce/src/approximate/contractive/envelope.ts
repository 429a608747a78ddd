// A convex function on a polytope: the highest of some planes.

import type { VertexSpace } from "@polylaw/geometry/internal";
import { addScaled, dot, type Matrix, norm, REDUCTION_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import { distance } from "../../vectors.js";
import { type Polytope, polytopeOf, withUnitNormal } from "../polytopes.js";

/** Where one plane is the highest. */
export interface AffinePiece extends Polytope {
  readonly plane: Vector;
}

/** As plain data, for other threads. */
export const withoutCorners = (pieces: readonly AffinePiece[]): Omit<AffinePiece, "corners">[] =>
  pieces.map(({ plane, rows }) => ({ plane, rows }));

const isSame = (a: Vector, b: Vector): boolean => distance(a, b) <= 1e-9 * norm(a);

/** The pieces once more planes are added. Those that are nowhere the highest are dropped. */
export function raised(
  space: VertexSpace,
  facets: Matrix,
  pieces: readonly AffinePiece[],
  given: Matrix,
): AffinePiece[] {
  const planes = pieces.map(({ plane }) => plane);
  for (const plane of given) if (!planes.some((known) => isSame(known, plane))) planes.push(plane);
  const added = planes.slice(pieces.length);
  space.charge(30 * planes.length * added.length);
  return planes.flatMap((plane, k) => {
    const old = pieces[k] as AffinePiece | undefined;
    const differences = (old ? added : planes)
      .filter((other) => other !== plane)
      .map((other) => addScaled(other, -1, plane))
      .filter((row) => !old || old.corners.some((corner) => dot(row, corner) > 0));
    if (old && differences.length === 0) return old;
    // The rows that leave least go first, which keeps the polytope small while the others are added.
    const rows = old
      ? [...old.rows, ...differences.map(withUnitNormal)]
      : [...differences.map(withUnitNormal), ...facets];
    const part = polytopeOf(space, rows, REDUCTION_TOLERANCE.pieceRadius);
    return part ? { ...part, plane } : [];
  });
}
