// The program for a function's coefficients. With m(x) a fixed norm or its square, it asks for the widest margin in
//   floor m(x) <= V(x) <= m(x)   and   V(x) - V(next) >= margin m(x).
// On cones at the origin a quadratic V meets them as LMIs, by the S-procedure; elsewhere, they are asked at points.

import { leadingBlock } from "@polylaw/geometry/internal";
import {
  AffineMatrix,
  addScaled,
  apply,
  dot,
  type Matrix,
  type MatrixInequality,
  range,
  type SparseRow,
  scaled,
  sparseRow,
  symmetric,
  Unknowns,
  unit,
  type Vector,
  zeros,
} from "@polylaw/numerics";
import { distinct } from "../cells.js";
import { decreaseOf } from "../linear.js";
import { meanOf, type Transition } from "./transitions.js";

/** One quadratic form for all the pieces; or for each a definite form, a quadratic, or an affine function. */
export type Family = "common" | "ellipsoids" | "quadratic" | "affine";

const FLOOR: Record<Family, number> = { common: 1e-6, ellipsoids: 1e-4, quadratic: 1e-5, affine: 1e-4 };
const STEEPEST = 1000;
/** Up to this many vertices, the middle of every pair of them is a sample. */
const MOST_PAIRED = 6;
/** The price that keeps the S-procedure's multipliers finite on flat cones. */
const MULTIPLIER_PRICE = 1e-9;

/** The term z_i z_j of z = [t, 1], with its coefficient's variable. */
type Term = readonly [variable: number, i: number, j: number];

export function samplesOf(family: Family, points: Matrix): Matrix {
  if (family === "affine") return points;
  const middle = meanOf(points);
  const partners = (k: number): Matrix => (points.length <= MOST_PAIRED ? points.slice(0, k) : [middle]);
  const halfway = points.flatMap((point, k) => partners(k).map((other) => scaled(addScaled(point, 1, other), 0.5)));
  return [...points, middle, ...halfway];
}

export class Conditions {
  readonly inequalities: MatrixInequality[] = [];
  /** The rows that belong to the LMIs. */
  readonly signs: SparseRow[] = [];
  private readonly unknowns = new Unknowns();
  private readonly margin = this.unknowns.scalar();
  private readonly family: Family;
  private readonly metric: Matrix;
  private readonly terms: readonly (readonly Term[])[];

  /** m(x)^2 = x' metric x. A piece at the origin has only the terms of the highest degree. */
  constructor(family: Family, metric: Matrix, areAtOrigin: readonly boolean[]) {
    const states = metric.length;
    const pairs = range(states + 1).flatMap((i) => range(i + 1).map((j) => [i, j]));
    const termsOf = (isAtOrigin: boolean): Term[] =>
      pairs
        .filter(([i, j]) =>
          family === "affine" ? i === states && (j < states || !isAtOrigin) : i < states || !isAtOrigin,
        )
        .map(([i, j]) => [this.unknowns.scalar(), i, j]);
    const shared = family === "common" ? termsOf(true) : undefined;
    this.family = family;
    this.metric = metric;
    this.terms = areAtOrigin.map((isAtOrigin) => shared ?? termsOf(isAtOrigin));
  }

  get objective(): number[] {
    const objective = this.unknowns.maximising(this.margin);
    for (const { variables } of this.signs) objective[variables[0]] = -MULTIPLIER_PRICE;
    return objective;
  }

  marginAt(solution: Vector): number {
    return solution[this.margin];
  }

  /** The M of a piece's z'Mz. */
  formAt(piece: number, solution: Vector): Matrix {
    const M = zeros(this.metric.length + 1, this.metric.length + 1);
    for (const [variable, i, j] of this.terms[piece]) M[i][j] = solution[variable];
    return symmetric(M);
  }

  private sizeAt(z: Vector): number {
    const square = dot(apply(this.metric, z), z);
    return this.family === "affine" ? Math.sqrt(square) : square;
  }

  private valueAt(piece: number, z: Vector, factor: number): [number, number][] {
    return this.terms[piece].map(([variable, i, j]) => [variable, factor * z[i] * z[j]]);
  }

  /** A flat piece would otherwise be free to be as steep as it liked across itself. */
  steepnessOf(piece: number): SparseRow[] {
    return this.terms[piece].flatMap(([variable]) =>
      [1, -1].map((sign) => sparseRow(1, [[variable, sign / STEEPEST]])),
    );
  }

  boundsAt(piece: number, z: Vector): SparseRow[] {
    const factor = 1 / this.sizeAt(z);
    return [
      sparseRow(-FLOOR[this.family], this.valueAt(piece, z, factor)),
      sparseRow(1, this.valueAt(piece, z, -factor)),
    ];
  }

  decreaseAt({ from, to, map }: Omit<Transition, "points">, z: Vector): SparseRow {
    const factor = 1 / this.sizeAt(z);
    return sparseRow(0, [
      ...this.valueAt(from, z, factor),
      ...this.valueAt(to, apply(map, z), -factor),
      [this.margin, -1],
    ]);
  }

  private formOf(piece: number): AffineMatrix {
    const states = this.metric.length;
    return this.terms[piece]
      .map(([variable, i, j]) =>
        AffineMatrix.of(symmetric(zeros(states, states).with(i, zeros(1, states)[0].with(j, 1))), variable),
      )
      .reduce((sum, term) => sum.plus(term));
  }

  /** Two rows of a cone have one sign on it, so their product may be taken off with any weight from zero. */
  private askOnCone(form: AffineMatrix, cone: Matrix): void {
    const normals = distinct(cone.map((row) => [...unit(row.slice(0, -1)), 1])).map((row) => row.slice(0, -1));
    const products = normals.flatMap((first, k) =>
      normals.slice(0, k).map((second) => first.map((entry) => scaled(second, entry))),
    );
    const relaxed = products.reduce((sum: AffineMatrix, product) => {
      const multiplier = this.unknowns.scalar();
      this.signs.push(sparseRow(0, [[multiplier, 1]]));
      return sum.plus(AffineMatrix.of(product, multiplier), -1);
    }, form);
    this.inequalities.push(relaxed.semidefinite);
  }

  boundOnCone(piece: number, cone: Matrix): void {
    const V = this.formOf(piece);
    this.askOnCone(V.plus(AffineMatrix.of(this.metric), -FLOOR[this.family]), cone);
    this.askOnCone(AffineMatrix.of(this.metric).plus(V, -1), cone);
  }

  decreaseOnCone({ from, to, map, cone = [] }: Transition): void {
    const difference = decreaseOf(this.formOf(from), this.formOf(to), leadingBlock(map, map.length - 1));
    this.askOnCone(difference.plus(AffineMatrix.of(this.metric, this.margin), -1), cone);
  }
}
