// Quadratics [z, 1]' M [z, 1], whose matrices are of balls.
import { type Box, exact, identity, lowerBound, type Matrix, multiply, OUTWARD, type Row, transpose } from "./ball.js";
import { less, plus } from "./matrices.js";

/** A quadratic after a map. */
export const congruence = (M: Matrix, map: Matrix): Row[] => multiply(transpose(map), multiply(M, map));

export const lowered = (M: Matrix, value: number): Matrix => M.with(-1, less(M.slice(-1), [value])[0]);

/** At most its value in the box. With z = centre + reach t, each monomial of t is within [-1, 1], and a square in [0, 1]. */
export function quadraticLowerBound(M: Matrix, { min, max }: Box): number {
  const size = min.length;
  const centred = identity(size + 1).map((axis, j) => {
    if (j === size) return axis;
    const centre = (min[j] + max[j]) / 2;
    return exact(axis.mid.with(j, Math.max(max[j] - centre, centre - min[j]) * OUTWARD).with(size, centre));
  });
  const local = congruence(M, centred);
  const doubled = plus(local, transpose(local));
  const terms = (key: keyof Row): number[] => local.flatMap((row, i) => [...doubled[i][key].slice(0, i), row[key][i]]);
  const least = local.flatMap((_, i) => [...Array(i).fill(-1), 0]).slice(0, -1);
  return lowerBound({ mid: terms("mid"), radius: terms("radius") }, { min: least, max: least.map(() => 1) });
}
