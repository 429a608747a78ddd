import { hasBit } from "../dense/bits";
import { multiply } from "../dense/matrix";
import { at, intAt, integers, offset, putInt, reals } from "../dense/memory";
import { RowBasis } from "../dense/row-basis";
import { norm, setScaled } from "../dense/vector";
import { DOUBTFUL, DRIFTED, INCIDENT } from "../tolerances";

/** Checks the generators of the cone A y >= 0 against all its rows, whatever way they were found. */
@unmanaged
export class Inspector {
  private A: usize;
  private rowCount: i32;
  private equalities: i32;
  private products: usize;
  /** The rows that the generator last measured should lie on. */
  private tight: usize;
  private tightCount: i32 = 0;
  private basis: RowBasis;

  constructor(A: usize, rowCount: i32, dimension: i32, equalities: i32) {
    this.A = A;
    this.rowCount = rowCount;
    this.equalities = equalities;
    this.products = reals(rowCount);
    this.tight = integers(rowCount);
    this.basis = new RowBasis(dimension);
  }

  passesLine(line: usize): bool {
    return this.miss(line, 0) <= 10 * INCIDENT;
  }

  /** Whether a ray is on the rows in `set`, and clearly inside the others. One that has drifted is first put back. */
  passesRay(ray: usize, set: usize, rank: i32): bool {
    if (this.miss(ray, set) <= DRIFTED) return true;
    this.settle(ray, rank - 1);
    return this.miss(ray, set) <= 10 * INCIDENT;
  }

  /** The furthest that a generator is from a row that it should lie on; infinite if it is not clear of another. */
  private miss(generator: usize, set: usize): f64 {
    const products = this.products;
    let worst: f64 = 0;
    let count = 0;
    multiply(products, this.A, this.rowCount, this.basis.width, generator);
    for (let row = 0; row < this.rowCount; row++) {
      if (row < this.equalities || !set || hasBit(set, row)) {
        worst = max(worst, abs(at(products, row)));
        putInt(this.tight, count++, row);
      } else if (!(at(products, row) > 0.1 * DOUBTFUL)) worst = Infinity;
    }
    this.tightCount = count;
    return worst;
  }

  /** Projects a ray onto the most independent of its rows. */
  private settle(ray: usize, rows: i32): void {
    const basis = this.basis;
    basis.reset();
    while (basis.count < rows) {
      let furthest: usize = 0;
      let largest = INCIDENT;
      for (let i = 0; i < this.tightCount; i++) {
        const row = offset(this.A, intAt(this.tight, i) * basis.width);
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
