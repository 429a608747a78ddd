// A lifting is a continuous surface on the cells, plus c max(0, h) for each plane h = 0 that is extended right across
// them. With every plane extended this is the paper's hyperplane arrangement, which always has a lifting.
import { addScaled, dot, LimitError, type Vector } from "@polylaw/numerics";
import { type FramedLaw, worstExcess } from "@polylaw/verify";
import { flipped, isBeyond, keepsTo, type Shape, shapeOf, solidPoint } from "../../shapes/shape.js";
import type { Complex, GainCell } from "./complex.js";
import type { Surface } from "./continuous.js";

export const MAX_PIECES = 10_000;
/** Where two gains differ, the right piece must be higher by this share of that difference. */
const MARGIN = 0.01;
/** Heights that differ by less than this share of their size are equal. */
const ROUNDING = 1e-11;

export interface Piece extends GainCell {
  readonly cell: number;
  /** Its height, over [t, 1]. */
  readonly height: Vector;
}

/** At a vertex of one piece, another is too high. */
export interface Clash {
  readonly own: Piece;
  readonly other: Piece;
  readonly point: Vector;
  readonly margin: number;
}

export const tooManyPieces = (limit: number): LimitError =>
  new LimitError("size", `the partition has no lifting, and its refinement would pass the limit of ${limit} pieces`);

export const crosses = (shape: Shape, plane: Vector): boolean => !keepsTo(shape, plane) && !isBeyond(shape, plane);

export function piecesOf(
  law: FramedLaw,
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
  for (const [cell, shape] of cells.entries())
    split(
      shape,
      cell,
      origin.map((_, j) => surface[cell * origin.length + j]),
      extended,
    );
  return pieces;
}

/** On a set that is not convex, neighbours alone do not make a lifting convex. This gives each piece's worst clash. */
export function clashesAmong(law: FramedLaw, pieces: readonly Piece[], inputs: Vector): Clash[] {
  const size = pieces.reduce((most, { height }) => Math.max(most, ...height.map(Math.abs)), 1);
  const width = law.origin.length;
  const heights = Float64Array.from(pieces.flatMap(({ height }) => height));
  const leaders = [...new Set(pieces.map(({ leader }) => leader))];
  const numbers = new Map(leaders.map((leader, k) => [leader, k]));
  const gainOf = Int32Array.from(pieces, ({ leader }) => numbers.get(leader) ?? 0);
  const differences = new Float64Array(leaders.length);
  return pieces.flatMap((own, p) => {
    let [worst, shortfall]: [Clash | undefined, number] = [undefined, ROUNDING * size];
    law.space.charge(own.vertices.length * (pieces.length / 2 + inputs.length * leaders.length));
    for (const point of own.vertices) {
      const height = dot(own.height, point);
      differences.fill(0);
      for (const i of inputs) {
        const input = dot(law.gains[own.leader][i], point);
        for (let k = 0; k < leaders.length; k++)
          differences[k] = Math.max(differences[k], Math.abs(input - dot(law.gains[leaders[k]][i], point)));
      }
      for (let q = 0; q < pieces.length; q++) {
        let lead = height;
        for (let j = 0; j < width; j++) lead -= heights[q * width + j] * point[j];
        if (gainOf[q] === gainOf[p] || (MARGIN / 2) * Math.min(differences[gainOf[q]], width) - lead <= shortfall)
          continue;
        const other = pieces[q];
        const least = Math.min(differences[gainOf[q]], worstExcess(other.rows, point));
        const margin = least > law.reach ? MARGIN * least : 0;
        if (margin / 2 - lead > shortfall) [worst, shortfall] = [{ own, other, point, margin }, margin / 2 - lead];
      }
    }
    return worst ?? [];
  });
}
