// A lifting is a continuous surface on the cells, plus c max(0, h) for each plane h = 0 that is extended right across
// them. With every plane extended this is the paper's hyperplane arrangement, which always has a lifting.
import { addScaled, dot, LimitError, type Matrix, type Vector } from "@polylaw/numerics";
import { type FramedLaw, worstExcess } from "@polylaw/verify";
import { flipped, isBeyond, keepsTo, type Shape, shapeOf } from "../../shapes/shape.js";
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

export const crosses = (shape: Shape, plane: Vector): boolean => !keepsTo(shape, plane) && !isBeyond(shape, plane);

export function piecesOf(
  law: FramedLaw,
  { cells, planes }: Complex,
  surface: Surface,
  creases: Vector,
  maxPieces: number,
): Piece[] {
  const width = law.origin.length;
  let pieces = cells.map(
    (own, cell): Piece => ({ ...own, cell, height: [...surface.subarray(cell * width, (cell + 1) * width)] }),
  );
  for (const [k, plane] of planes.entries()) {
    if (!(creases[k] > 0)) continue;
    law.space.charge(20 * pieces.length);
    const raised = (piece: Piece): Piece => ({ ...piece, height: addScaled(piece.height, creases[k], plane) });
    pieces = pieces.flatMap((piece) => {
      if (!crosses(piece, plane)) return dot(plane, piece.middle) > 0 ? raised(piece) : piece;
      const [below, above] = [plane, flipped(plane)].map((row) => shapeOf(law, [...piece.rows, row]));
      return [...(below ? [{ ...piece, ...below }] : []), ...(above ? [raised({ ...piece, ...above })] : [])];
    });
    if (pieces.length > maxPieces)
      throw new LimitError(
        "size",
        `the partition has no lifting, and its refinement would pass the limit of ${maxPieces} pieces`,
      );
  }
  return pieces;
}

/** On a set that is not convex, neighbours alone do not make a lifting convex. This gives each piece's worst clash. */
export function clashesAmong(law: FramedLaw, pieces: readonly Piece[], inputs: Vector): Clash[] {
  const size = pieces.reduce((most, { height }) => Math.max(most, ...height.map(Math.abs)), 1);
  const gains: Matrix[] = pieces.map(({ leader }) => inputs.map((i) => law.gains[leader][i]));
  return pieces.flatMap((own, p) => {
    let [worst, shortfall]: [Clash | undefined, number] = [undefined, ROUNDING * size];
    law.space.charge(own.vertices.length * pieces.length);
    for (const point of own.vertices) {
      const height = dot(own.height, point);
      for (let q = 0; q < pieces.length; q++) {
        const other = pieces[q];
        const lead = height - dot(other.height, point);
        // No margin is above the diagonal's share.
        if (other.leader === own.leader || lead > MARGIN * point.length) continue;
        const difference = Math.max(...gains[p].map((row, i) => Math.abs(dot(row, point) - dot(gains[q][i], point))));
        const least = Math.min(difference, worstExcess(other.rows, point));
        const margin = least > law.reach ? MARGIN * least : 0;
        if (margin / 2 - lead > shortfall) [worst, shortfall] = [{ own, other, point, margin }, margin / 2 - lead];
      }
    }
    return worst ?? [];
  });
}
