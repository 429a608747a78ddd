// Polytopes with their vertices, in a law's frame. A point is [t, 1], and a row holds where row . point <= 0.

import { type Packed, pack, worstExcess } from "@polylaw/geometry/internal";
import { dot, type Matrix, REDUCTION_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import { distinctPoints, type NormalisedLaw } from "@polylaw/verify/internal";
import { flipped } from "../vectors.js";

export interface Shape extends Packed {
  readonly vertices: Matrix;
  readonly middle: Vector;
  /** Its box. */
  readonly min: Vector;
  readonly max: Vector;
}

/** The least value of the row on the shape's box. */
function lowestOnBox({ min, max }: Shape, row: Vector, sign: number): number {
  let sum = 0;
  for (let j = 0; j < row.length; j++) sum += sign * row[j] * (sign * row[j] > 0 ? min[j] : max[j]);
  return sum;
}

function isOnSide(shape: Shape, row: Vector, sign: number): boolean {
  if (sign * dot(row, shape.middle) < -REDUCTION_TOLERANCE.onRegionFacet) return false;
  if (lowestOnBox(shape, row, sign) >= -REDUCTION_TOLERANCE.onRegionFacet) return true;
  for (const point of shape.vertices) if (sign * dot(row, point) < -REDUCTION_TOLERANCE.onRegionFacet) return false;
  return true;
}

export const keepsTo = (shape: Shape, row: Vector): boolean => isOnSide(shape, row, -1);
export const isBeyond = (shape: Shape, row: Vector): boolean => isOnSide(shape, row, 1);
const boxesMeet = (a: Shape, b: Pick<Shape, "min" | "max">): boolean =>
  a.min.every((low, j) => low <= b.max[j] && b.min[j] <= a.max[j]);

/** The part of the space's polytope where some rows hold, if there is one. */
export function shapeOf({ space }: NormalisedLaw, rows: Matrix): Shape | undefined {
  const packed = pack(rows, space.whole.rows.length);
  return space.within(packed, space.whole, 0, () => ({
    ...packed,
    vertices: distinctPoints(space.vertices()),
    ...space.extent(),
  }));
}

/** A point well inside the part of the space's polytope where some rows hold. None if that is far thinner than the reach. */
export function solidPoint({ space, reach }: NormalisedLaw, set: Packed): Vector | undefined {
  return space.within(set, space.whole, -reach / 8, () => space.extent().middle);
}

/**
 * Visits convex parts of a polytope that together hold all of it that is outside some sets, but for slivers.
 * It stops when the visitor returns true.
 */
export function eachRemainder(
  law: NormalisedLaw,
  rows: Matrix,
  sets: readonly Shape[],
  visit: (rows: Matrix) => boolean,
): boolean {
  const { space, reach } = law;
  const columns = space.whole.rows.length;
  const subtract = (own: Matrix, others: readonly Shape[]): boolean => {
    const box = space.extent();
    const near = others.filter((set) => boxesMeet(set, box) && !own.some((row) => isBeyond(set, row)));
    const depths = new Map(near.map((set) => [set, worstExcess(set.rows, box.middle)]));
    const ranked = near.toSorted((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0));
    const first = ranked.findIndex((set) => solidPoint(law, set));
    space.charge(10 * others.length + 20 * own.length * near.length);
    if (first < 0) return !!solidPoint(law, pack(own, columns)) && visit(own);
    const [facets, rest] = [space.broken(ranked[first], space.whole, reach / 2), ranked.slice(first + 1)];
    return facets.some((facet, k) => {
      const part = [...facets.slice(0, k), flipped(facet)];
      return space.within(pack(part, columns), space.whole, 0, () => subtract([...own, ...part], rest));
    });
  };
  return space.within(pack(rows, columns), space.whole, 0, () => subtract(rows, sets)) ?? false;
}

/** The rows of some part of a shape that is outside all the sets, if there is one. */
export function remainderOf(law: NormalisedLaw, shape: Shape, sets: readonly Shape[]): Matrix | undefined {
  const near = sets.filter((set) => boxesMeet(set, shape) && !set.rows.some((row) => isBeyond(shape, row)));
  law.space.charge((10 + shape.vertices.length) * sets.length);
  const found: Matrix[] = [];
  if (!near.some(({ rows }) => rows.every((row) => keepsTo(shape, row))))
    eachRemainder(law, shape.rows, near, (rows) => found.push(rows) > 0);
  return found[0];
}
