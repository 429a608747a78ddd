// Convex polygons, as their corners in order.
import type { Polyhedron } from "@polylaw/geometry";
import { filled, type Vector, type Watch } from "@polylaw/numerics";

export type Polygon = readonly Vector[];
/** The function a x + b y + c. */
export type Affine = readonly [a: number, b: number, c: number];

export const heightAt = ([a, b, c]: Affine, point: Vector): number => a * point[0] + b * point[1] + c;

/** The part where the function is at most zero. */
export function cut(polygon: Polygon, side: Affine): Polygon {
  if (polygon.every((corner) => heightAt(side, corner) <= 0)) return polygon;
  const kept: Vector[] = [];
  polygon.forEach((from, k) => {
    const to = polygon[(k + 1) % polygon.length];
    const [start, end] = [heightAt(side, from), heightAt(side, to)];
    if (start <= 0) kept.push(from);
    if ((start < 0 && end > 0) || (start > 0 && end < 0)) {
      const share = start / (start - end);
      kept.push([from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]);
    }
  });
  return kept.length > 2 ? kept : [];
}

export function areaOf(polygon: Polygon): number {
  let twice = 0;
  for (let k = 2; k < polygon.length; k++) {
    const [[x, y], a, b] = [polygon[0], polygon[k - 1], polygon[k]];
    twice += (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
  }
  return twice / 2;
}

export const middleOf = (polygon: Polygon): Vector =>
  [0, 1].map((j) => polygon.reduce((sum, corner) => sum + corner[j], 0) / polygon.length);

/**
 * The shadow of a polyhedron on two axes, along which it is bounded. Each edge is pushed out to the farthest point,
 * until none gains a ten-thousandth of `sizes`.
 */
export function shadowOf(set: Polyhedron, axes: Vector, sizes: Vector, watch: Watch): Polygon {
  const farthest = (direction: Vector): Vector | undefined => {
    const whole = filled(set.ambientDimension);
    for (const [j, axis] of axes.entries()) whole[axis] = direction[j] / sizes[j];
    const { point } = set.support(whole, watch);
    return point ? [0, 1].map((j) => (j < axes.length ? point[axes[j]] / sizes[j] : 0)) : undefined;
  };
  const between = (from: Vector, to: Vector, depth: number): Vector[] => {
    const [a, b] = [to[1] - from[1], from[0] - to[0]];
    const next = depth < 16 && Math.hypot(a, b) > 1e-4 ? farthest([a, b]) : undefined;
    if (!next || a * (next[0] - from[0]) + b * (next[1] - from[1]) <= 1e-4 * Math.hypot(a, b)) return [];
    return [...between(from, next, depth + 1), next, ...between(next, to, depth + 1)];
  };
  const corners = [0, 1, 2].map((k) => farthest([Math.cos(1 + 2.1 * k), Math.sin(1 + 2.1 * k)])).filter((own) => !!own);
  return corners
    .flatMap((corner, k) => [corner, ...between(corner, corners[(k + 1) % corners.length], 0)])
    .map(([x, y]) => [x * sizes[0], y * sizes[1]]);
}
