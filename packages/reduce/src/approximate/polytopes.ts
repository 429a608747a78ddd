// Small polytopes of a frame, by their rows and their corners. A point is [t, 1], and a row holds where row . point <= 0.

import { pack, type VertexSpace } from "@polylaw/geometry/internal";
import {
  addScaled,
  dot,
  filled,
  identity,
  type Matrix,
  norm,
  REDUCTION_TOLERANCE,
  scaled,
  type Vector,
} from "@polylaw/numerics/internal";
import { distance } from "../vectors.js";

const { cellRadius, onFacet, origin } = REDUCTION_TOLERANCE;

export interface Polytope {
  readonly rows: Matrix;
  readonly corners: Matrix;
}

/** A number that equal points share, and others almost surely do not. */
export function keyOf(point: Vector): number {
  let sum = 0;
  for (let j = 0; j < point.length; j++) sum += point[j] * Math.sin(j + 1);
  return Math.round(sum * 1e11);
}

export const distinct = (points: Matrix): Matrix => [...new Map(points.map((point) => [keyOf(point), point])).values()];

export const holds = (rows: Matrix, point: Vector, slack: number = onFacet): boolean =>
  rows.every((row) => dot(row, point) <= slack);

export const shareWithin = (rows: Matrix, points: Matrix): number =>
  points.filter((point) => holds(rows, point)).length / points.length;

export const middleOf = (points: Matrix): number[] =>
  scaled(
    points.reduce((sum, point) => addScaled(sum, 1, point)),
    1 / points.length,
  ).with(-1, 1);

export const between = (from: Vector, to: Vector, share = 0.5): number[] =>
  from.map((entry, j) => entry + share * (to[j] - entry));

/** The middle; and then, for each corner, a point half way to it and one just short of it. */
export const pointsToward = (middle: Vector, corners: Matrix): Matrix => [
  middle,
  ...corners.flatMap((corner) => [0.5, 1 - 1e-6].map((share) => between(middle, corner, share))),
];

export const withUnitNormal = (row: Vector): number[] => scaled(row, 1 / (norm(row.slice(0, -1)) || 1));

export function boxAround(points: Matrix): { min: number[]; max: number[] } {
  const side = (pick: typeof Math.min): number[] =>
    points[0].slice(0, -1).map((first, j) => points.reduce((end, point) => pick(end, point[j]), first));
  return { min: side(Math.min), max: side(Math.max) };
}

export const rowsOfBox = ({ min, max }: { min: Vector; max: Vector }): Matrix =>
  identity(min.length).flatMap((axis, j) => [
    [...axis, -max[j]],
    [...scaled(axis, -1), min[j]],
  ]);

/** Does some work on the part of the space's polytope where the rows hold, unless there is none. */
export const inside = <Result>(space: VertexSpace, rows: Matrix, work: () => Result, slack = 0): Result | undefined =>
  space.within(pack(rows, space.whole.rows.length), space.whole, slack, work);

export const hasRoom = (space: VertexSpace, rows: Matrix, room: number = cellRadius): boolean =>
  inside(space, rows, () => true, -room) ?? false;

export const cornersOf = (space: VertexSpace, rows: Matrix): Matrix =>
  inside(space, rows, () => distinct(space.vertices())) ?? [];

/** With only the rows that matter; or undefined, if it has no room. Normals must have unit length. */
export function polytopeOf(space: VertexSpace, given: Matrix, room: number = cellRadius): Polytope | undefined {
  const packed = pack(given, space.whole.rows.length);
  if (!space.within(packed, space.whole, -room, () => true)) return undefined;
  return space.within(packed, space.whole, 0, () => {
    const corners = distinct(space.vertices().map(snapped));
    const isFacet = (row: Vector): boolean =>
      corners.reduce((count, corner) => count + Number(dot(row, corner) > -onFacet), 0) >= row.length - 1;
    return { rows: distinct(space.broken(packed, space.whole, -onFacet)).filter(isFacet), corners };
  });
}

/** Some of the points, each the furthest from those before it. */
export function spreadOut(points: Matrix, count: number): Matrix {
  if (points.length <= count) return points;
  const taken = [points[0]];
  for (let gaps = points.map(() => Infinity); taken.length < count; ) {
    gaps = gaps.map((gap, k) => Math.min(gap, distance(points[k], taken[taken.length - 1])));
    taken.push(points[gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0)]);
  }
  return taken;
}

/** A corner that is the origin but for rounding is the origin, where a steep function would magnify that rounding. */
export const snapped = (point: Vector): Vector =>
  point.every((entry, j) => j === point.length - 1 || Math.abs(entry) < origin)
    ? filled(point.length).with(-1, 1)
    : point;
