// Matrices that are affine in a program's variables, from which its conditions are written.
import { add, type Matrix, multiply, range, symmetric, times, transpose, type Vector, zeros } from "../matrix.js";
import type { MatrixInequality, SparseRow } from "./program.js";

/** The key of the constant term. */
const CONSTANT = -1;

export class AffineMatrix {
  private readonly terms: ReadonlyMap<number, Matrix>;

  private constructor(terms: ReadonlyMap<number, Matrix>) {
    this.terms = terms;
  }

  /** A matrix, times a variable if one is given. */
  static of(M: Matrix, variable: number = CONSTANT): AffineMatrix {
    return new AffineMatrix(
      new Map([
        [CONSTANT, times(M, 0)],
        [variable, M],
      ]),
    );
  }

  /** The symmetric matrix whose lower triangle has these blocks. One that is left out is zero. */
  static blocks(lower: readonly (readonly (AffineMatrix | undefined)[])[]): AffineMatrix {
    const sizes = lower.map((row, i) => (row[i] as AffineMatrix).constant.length);
    const variables = new Set(lower.flatMap((row) => row.flatMap((block) => [...(block?.terms.keys() ?? [])])));
    const assembled = (variable: number): Matrix => {
      const block = (i: number, j: number): Matrix =>
        j > i ? transpose(block(j, i)) : (lower[i][j]?.terms.get(variable) ?? zeros(sizes[i], sizes[j]));
      return sizes.flatMap((size, i) => {
        const parts = sizes.map((_, j) => block(i, j));
        return range(size).map((k) => parts.flatMap((part) => part[k]));
      });
    };
    return new AffineMatrix(new Map([...variables].map((variable) => [variable, assembled(variable)])));
  }

  private get constant(): Matrix {
    return this.terms.get(CONSTANT) as Matrix;
  }

  /** The image under a linear function. */
  map(change: (M: Matrix) => Matrix): AffineMatrix {
    return new AffineMatrix(new Map([...this.terms].map(([variable, M]) => [variable, change(M)])));
  }

  plus(other: AffineMatrix, factor = 1): AffineMatrix {
    const terms = new Map(this.terms);
    for (const [variable, M] of other.terms)
      terms.set(variable, add(terms.get(variable) ?? times(M, 0), times(M, factor)));
    return new AffineMatrix(terms);
  }

  /** L times this. */
  after(L: Matrix): AffineMatrix {
    return this.map((M) => multiply(L, M));
  }

  at(point: Vector): Matrix {
    return [...this.terms].reduce<Matrix>(
      (sum, [variable, M]) => (variable === CONSTANT ? sum : add(sum, times(M, point[variable]))),
      this.constant,
    );
  }

  /** The condition that this is positive semidefinite. */
  get semidefinite(): MatrixInequality {
    const variables = [...this.terms.keys()].filter((variable) => variable !== CONSTANT);
    return {
      constant: symmetric(this.constant),
      variables,
      weights: variables.map((variable) => symmetric(this.terms.get(variable) as Matrix)),
    };
  }
}

/** Hands out a program's variables. */
export class Unknowns {
  count = 0;

  scalar(): number {
    return this.count++;
  }

  matrix(rows: number, columns: number, isSymmetric = false): AffineMatrix {
    const entries = range(rows).flatMap((i) => range(isSymmetric ? i + 1 : columns).map((j) => [i, j]));
    const parts = entries.map(([i, j]) => {
      const M = zeros(rows, columns);
      M[i][j] = 1;
      if (isSymmetric) M[j][i] = 1;
      return AffineMatrix.of(M, this.scalar());
    });
    return parts.reduce((sum, part) => sum.plus(part));
  }

  symmetric(size: number): AffineMatrix {
    return this.matrix(size, size, true);
  }

  /** The objective that maximises one variable. */
  maximising(variable: number): number[] {
    return range(this.count).map((k) => (k === variable ? 1 : 0));
  }
}

/** The row constant + the sum of the terms >= 0, in which a variable may come more than once. */
export function sparseRow(constant: number, terms: Iterable<readonly [variable: number, weight: number]>): SparseRow {
  const sums = new Map<number, number>();
  for (const [variable, weight] of terms) sums.set(variable, (sums.get(variable) ?? 0) + weight);
  return { constant, variables: [...sums.keys()], weights: [...sums.values()] };
}

export const rowAt = ({ constant, variables, weights }: SparseRow, point: ArrayLike<number>): number =>
  variables.reduce((sum, variable, k) => sum + weights[k] * point[variable], constant);
