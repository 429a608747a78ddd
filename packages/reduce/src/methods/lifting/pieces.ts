// A lifting is a continuous surface on the cells, plus c max(0, h) for each plane h = 0 that is extended right across
// them. With every plane extended this is the paper's hyperplane arrangement, which always has a lifting.

import { addScaled, dot, LimitError, type Vector } from "@polylaw/numerics";
import type { NormalisedLaw } from "@polylaw/verify/internal";
import { isBeyond, keepsTo, type Shape, shapeOf, solidPoint } from "../../shapes/shape.js";
import { flipped } from "../../vectors.js";
import type { Complex, GainCell } from "./complex.js";
import type { Surface } from "./continuous.js";

export const MAX_PIECES = 10_000;

export interface Piece extends GainCell {
  readonly cell: number;
  /** Its height, over [t, 1]. */
  readonly height: Vector;
}

export const tooManyPieces = (limit: number): LimitError =>
  new LimitError("size", `the partition has no lifting, and its refinement would pass the limit of ${limit} pieces`);

export const crosses = (shape: Shape, plane: Vector): boolean => !keepsTo(shape, plane) && !isBeyond(shape, plane);

export function piecesOf(
  law: NormalisedLaw,
  { cells, planes }: Complex,
  surface: Surface,
  creases: Vector,
  maxPieces: number,
): Piece[] {
  const { space, origin } = law;
  const extended = [...planes.keys()].filter((k) => creases[k] > 0);
  const pieces: Piece[] = [];
  const split = (shape: Shape, cell: number, base: Vector, left: readonly number[]): void => {
    let height = base;
    space.charge(20 * left.length);
    const crossing = left.filter((k) => {
      const cuts = crosses(shape, planes[k]);
      if (!cuts && dot(planes[k], shape.middle) > 0) height = addScaled(height, creases[k], planes[k]);
      return cuts;
    });
    if (crossing.length === 0 && pieces.push({ ...shape, leader: cells[cell].leader, cell, height }) > maxPieces)
      throw tooManyPieces(maxPieces);
    const [k, ...rest] = crossing;
    for (const row of crossing.length > 0 ? [planes[k], flipped(planes[k])] : []) {
      const half = shapeOf(law, [...shape.rows, row]);
      // A sliver's side of the other planes is a matter of rounding, and its neighbours cover it.
      if (half && solidPoint(law, half))
        split(half, cell, row === planes[k] ? height : addScaled(height, creases[k], planes[k]), rest);
    }
  };
  const heightOf = (cell: number): Vector => origin.map((_, j) => surface[cell * origin.length + j]);
  for (const [cell, shape] of cells.entries()) split(shape, cell, heightOf(cell), extended);
  return pieces;
}
