import { complement } from "./factor.js";
import { addScaled, dot, filled, type Matrix, norm, range, scaled, transpose, type Vector } from "./matrix.js";
import { TOLERANCE } from "./tolerances.js";

/** All solutions of A z = B p, for a vector p of parameters: z = particular p + nullSpace y. */
export interface Elimination {
  readonly particular: number[][];
  /** Its columns are orthonormal. */
  readonly nullSpace: number[][];
  readonly freedom: number;
  /** Solutions exist only where each of these rows, times p, is zero. */
  readonly conditions: number[][];
}

/** Solves equalities by Gram-Schmidt with pivoting. The columns of A should be of like scale. */
export function eliminate(A: Matrix, B: Matrix, size: { variables: number; parameters: number }): Elimination {
  const rows = A.map((row, i) => {
    const factor = 1 / (norm(row) || 1);
    return { a: scaled(row, factor), b: scaled(B[i], factor), terms: scaled(B[i], factor).map(Math.abs) };
  });
  const axes: Vector[] = [];
  const values: Vector[] = [];
  while (rows.length > 0) {
    rows.sort((first, second) => norm(first.a) - norm(second.a));
    const length = norm(rows[rows.length - 1].a);
    if (length <= TOLERANCE.dependent) break;
    const [pivot] = rows.splice(-1);
    const [axis, value] = [scaled(pivot.a, 1 / length), scaled(pivot.b, 1 / length)];
    axes.push(axis);
    values.push(value);
    for (const row of [...rows, ...rows]) {
      const share = dot(row.a, axis);
      row.a = addScaled(row.a, -share, axis);
      row.b = addScaled(row.b, -share, value);
      row.terms = addScaled(row.terms, 1 / length, pivot.terms);
    }
  }
  const free = complement(axes, size.variables);
  return {
    particular: range(size.variables).map((j) =>
      axes.reduce<number[]>((sum, axis, i) => addScaled(sum, axis[j], values[i]), filled(size.parameters)),
    ),
    nullSpace: transpose(free, size.variables),
    freedom: free.length,
    conditions: rows
      .map(({ b, terms }) => b.map((entry, j) => (Math.abs(entry) <= TOLERANCE.sameRow * terms[j] ? 0 : entry)))
      .filter((row) => row.some((entry) => entry !== 0)),
  };
}
