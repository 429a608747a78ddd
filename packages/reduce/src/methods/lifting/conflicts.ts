// On a set that is not convex, neighbours alone do not make a lifting convex.

import { worstExcess } from "@polylaw/geometry/internal";
import { dot, REDUCTION_TOLERANCE, range, seededRandom, type Vector } from "@polylaw/numerics/internal";
import type { NormalisedLaw } from "@polylaw/verify/internal";
import type { Piece } from "./pieces.js";

/** Where two gains differ, the right piece must be higher by this share of that difference. */
const MARGIN = 0.01;

/** At a vertex of one piece, another is too high. */
export interface Conflict {
  readonly own: Piece;
  readonly other: Piece;
  readonly point: Vector;
  readonly margin: number;
}

/** Finds the pieces that are high at a vertex. Many pieces share each vertex, so the answers are kept. */
class HighPieces {
  private readonly heights: Float64Array;
  private readonly direction: Vector;
  /** The most by which a height differs between two copies of a vertex, with room to spare. */
  private readonly slack: number;
  private readonly known = new Map<number, { point: Vector; floor: number; pieces: number[] }>();

  /** No entry of `heights` is above `size`. */
  constructor(heights: Float64Array, width: number, size: number) {
    const random = seededRandom(1);
    this.heights = heights;
    this.direction = range(width).map(() => random() / REDUCTION_TOLERANCE.sameVertex);
    this.slack = 2 * REDUCTION_TOLERANCE.sameVertex * width * size;
  }

  /** In order, all the pieces that reach a height at a point, and perhaps some more. */
  above(point: Vector, height: number): readonly number[] {
    const { heights, slack } = this;
    const key = Math.round(dot(this.direction, point));
    const known = this.known.get(key);
    const isSame = known?.point.every((entry, j) => Math.abs(entry - point[j]) <= REDUCTION_TOLERANCE.sameVertex);
    if (known && isSame && known.floor + slack <= height) return known.pieces;
    const floor = height - 2 * slack;
    const pieces: number[] = [];
    for (let start = 0, piece = 0; start < heights.length; start += point.length, piece++) {
      let own = 0;
      for (let j = 0; j < point.length; j++) own += heights[start + j] * point[j];
      if (!(own < floor)) pieces.push(piece);
    }
    this.known.set(key, { point, floor, pieces });
    return pieces;
  }
}

/** Each piece's worst conflict. */
export function conflictsAmong(law: NormalisedLaw, pieces: readonly Piece[], inputs: Vector): Conflict[] {
  const size = pieces.reduce((most, { height }) => Math.max(most, ...height.map(Math.abs)), 1);
  const width = law.origin.length;
  const heights = Float64Array.from(pieces.flatMap(({ height }) => height));
  const leaders = Int32Array.from(pieces, ({ leader }) => leader);
  const gainCount = new Set(leaders).size;
  const widestMargin = (MARGIN / 2) * width;
  const highest = new HighPieces(heights, width, size);
  const differenceAt = (point: Vector, first: Piece, second: Piece): number => {
    let most = 0;
    for (const i of inputs)
      most = Math.max(most, Math.abs(dot(law.gains[first.leader][i], point) - dot(law.gains[second.leader][i], point)));
    return most;
  };
  return pieces.flatMap((own, p) => {
    let worst: Conflict | undefined;
    let shortfall = REDUCTION_TOLERANCE.liftingConvexity * size;
    law.space.charge(own.vertices.length * (pieces.length / 2 + inputs.length * gainCount));
    for (const point of own.vertices) {
      const height = dot(own.height, point);
      const high = highest.above(point, height - widestMargin);
      for (let k = 0; k < high.length; k++) {
        if (leaders[high[k]] === leaders[p]) continue;
        let lead = height;
        for (let j = 0, start = high[k] * width; j < width; j++) lead -= heights[start + j] * point[j];
        if (widestMargin - lead <= shortfall) continue;
        const other = pieces[high[k]];
        const difference = differenceAt(point, own, other);
        if ((MARGIN / 2) * Math.min(difference, width) - lead <= shortfall) continue;
        const least = Math.min(difference, worstExcess(other.rows, point));
        const margin = least > law.reach ? MARGIN * least : 0;
        if (margin / 2 - lead > shortfall) [worst, shortfall] = [{ own, other, point, margin }, margin / 2 - lead];
      }
    }
    return worst ?? [];
  });
}
