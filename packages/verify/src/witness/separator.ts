// A plane between two small sets of points, by Gilbert's method for their hulls' nearest pair.
import { addScaled, dot, type Matrix, norm, scaled, type Vector } from "@polylaw/numerics";

const STEPS = 200;

const meanOf = (points: Matrix): Vector =>
  scaled(
    points.reduce((sum, point) => addScaled(sum, 1, point)),
    1 / points.length,
  );

const furthest = (points: Matrix, along: Vector): Vector =>
  points.reduce((best, point) => (dot(point, along) > dot(best, along) ? point : best));

/**
 * A row over [x, 1] that is above zero on the first set, and below on the second, with the gap between them. Where they
 * overlap, it parts their means, and the gap is a thousandth of their distance.
 */
export function separatorOf(first: Matrix, second: Matrix): { plane: Vector; gap: number } {
  const means = [meanOf(first), meanOf(second)];
  const between = addScaled(means[0], -1, means[1]);
  let normal: Vector = between;
  for (let step = 0; step < STEPS; step++) {
    const toward = addScaled(furthest(first, scaled(normal, -1)), -1, addScaled(furthest(second, normal), 1, normal));
    normal = addScaled(normal, Math.min(Math.max(-dot(normal, toward) / dot(toward, toward) || 0, 0), 1), toward);
  }
  const [low, high] = [dot(normal, furthest(first, scaled(normal, -1))), dot(normal, furthest(second, normal))];
  return low > high
    ? { plane: [...normal, -(low + high) / 2], gap: (low - high) / norm(normal) }
    : { plane: [...between, -dot(between, meanOf(means))], gap: norm(between) / 1000 };
}
