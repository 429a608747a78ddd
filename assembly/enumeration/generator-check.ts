import { hasBit } from "../dense/bits";
import { multiply } from "../dense/matrix";
import { at, intAt, List, offset, putInt } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { shortDot } from "../dense/short";
import { norm, setScaled } from "../dense/vector";
import { countWork } from "../host";
import { DRIFT_TOL, INCIDENCE_TOL, RAY_RESIDUAL_TOL, RAY_SLACK_TOL } from "../tolerances";
import { DoubleDescription } from "./double-description";

/** Checks the generators of the cone A y >= 0 against its rows. A ray that has drifted off its own is first put back. */
@unmanaged
export class GeneratorCheck {
  private A: usize = 0;
  private rowCount: i32 = 0;
  private equalities: i32;
  private products: List = new List(8);
  /** The rows that the generator last measured should lie on. */
  private tight: List = new List(4);
  private basis: RowBasis;

  constructor(dimension: i32, equalities: i32) {
    this.equalities = equalities;
    this.basis = new RowBasis(dimension);
  }

  /** Whether each generator is on the rows in its set, and clearly inside the others. */
  passes(A: usize, rowCount: i32, cone: DoubleDescription): bool {
    if (!this.passesLines(A, rowCount, cone.basis)) return false;
    for (let i = 0; i < cone.rays.count; i++) {
      const ray = cone.rays.record(i);
      const set = cone.incidence.record(i);
      if (this.miss(ray, set) <= DRIFT_TOL) continue;
      this.settle(ray, cone.basis.count - 1);
      if (!(this.miss(ray, set) <= RAY_RESIDUAL_TOL)) return false;
    }
    return true;
  }

  /** Whether the axes that a basis leaves free are on all the rows. Later calls speak of these rows. */
  passesLines(A: usize, rowCount: i32, basis: RowBasis): bool {
    this.A = A;
    this.rowCount = rowCount;
    this.products.reserve(rowCount);
    this.tight.reserve(rowCount);
    for (let i = basis.count; i < basis.size; i++) if (!(this.miss(basis.axis(i), 0) <= RAY_RESIDUAL_TOL)) return false;
    return true;
  }

  /** Whether a ray is on the equalities and on some rows. It says nothing of the others. */
  liesOn(ray: usize, rows: List, rank: i32): bool {
    const tight = this.tight;
    tight.count = this.equalities + rows.count;
    for (let i = 0; i < tight.count; i++)
      putInt(tight.data, i, i < this.equalities ? i : intAt(rows.data, i - this.equalities));
    if (this.isWithin(ray, DRIFT_TOL)) return true;
    this.settle(ray, rank - 1);
    return this.isWithin(ray, RAY_RESIDUAL_TOL);
  }

  private isWithin(ray: usize, distance: f64): bool {
    const width = this.basis.width;
    countWork(this.tight.count * width);
    for (let i = 0; i < this.tight.count; i++)
      if (!(abs(shortDot(offset(this.A, intAt(this.tight.data, i) * width), ray, width)) <= distance)) return false;
    return true;
  }

  /** The furthest that a generator is from a row that it should lie on; infinite if it is not clear of another. */
  private miss(generator: usize, set: usize): f64 {
    const products = this.products.data;
    const tight = this.tight.data;
    let worst: f64 = 0;
    let count = 0;
    countWork(this.rowCount * this.basis.width);
    multiply(products, this.A, this.rowCount, this.basis.width, generator);
    for (let row = 0; row < this.rowCount; row++) {
      if (row < this.equalities || !set || hasBit(set, row)) {
        if (!(abs(at(products, row)) <= worst)) worst = max(worst, abs(at(products, row)));
        putInt(tight, count++, row);
      } else if (!(at(products, row) > RAY_SLACK_TOL)) worst = Infinity;
    }
    this.tight.count = count;
    return worst;
  }

  /** Projects a ray onto the most independent of its rows. */
  private settle(ray: usize, rows: i32): void {
    const basis = this.basis;
    basis.reset();
    while (basis.count < rows) {
      let furthest: usize = 0;
      let largest = INCIDENCE_TOL;
      for (let i = 0; i < this.tight.count; i++) {
        const row = offset(this.A, intAt(this.tight.data, i) * basis.width);
        const distance = basis.split(row);
        if (distance <= largest) continue;
        largest = distance;
        furthest = row;
      }
      if (!furthest) break;
      basis.append(0, basis.split(furthest));
    }
    basis.split(ray);
    basis.remainder(ray);
    setScaled(ray, 1 / norm(ray, basis.width), ray, basis.width);
  }
}
