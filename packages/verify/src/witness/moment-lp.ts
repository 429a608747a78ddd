// Seeks a combination that shows a cell with quadratics empty, by the simplex method with column generation.
// Each column is a polynomial that is at most zero on the cell. Their weighted sum must be a constant, which is
// maximised while the quadratics' weights add up to one. The dual variables are the moments of a would-be point.
import type { Combination } from "@polylaw/checker/internal";
import { WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import type { CellLp } from "./cell-lp.js";
import { diagonalise, type LocalQuadratic, unscaled } from "./local-quadratic.js";

/** A product that gains less than this is compared with the best square. */
const SMALL_GAIN = 0.1;

type Column =
  | { readonly kind: "quadratic" | "row"; readonly index: number }
  | { readonly kind: "product"; readonly index: number; readonly other: number }
  | { readonly kind: "square"; readonly row: readonly number[] }
  /** That a monomial times a sign is at most its bound on the box, which the checker takes for itself. */
  | { readonly kind: "box"; readonly index: number; readonly sign: number };

export class MomentLp {
  /** The optimum so far. Above zero, the cell is empty. */
  value = 0;
  /** The mean of the moments, in the cube. */
  readonly mean: Float64Array;
  work = 0;
  private readonly order: number;
  /** The number of monomials. The last is the constant, whose equation instead adds up the quadratics' weights. */
  private readonly count: number;
  private readonly isSquare: boolean[] = [];
  private readonly basis: Column[] = [];
  private readonly inverse: Float64Array;
  private readonly weights: Float64Array;
  private readonly duals: Float64Array;
  private readonly column: Float64Array;
  private readonly direction: Float64Array;
  private readonly moments: Float64Array;
  private readonly covariance: Float64Array;
  private readonly axes: Float64Array;
  private readonly images: Float64Array;

  constructor(private readonly size: number) {
    this.order = size + 1;
    for (let i = 0; i <= size; i++) for (let j = 0; j <= i; j++) this.isSquare.push(i === j);
    this.count = this.isSquare.length;
    const { count, order } = this;
    this.images = new Float64Array(order);
    const lengths = [count * count, count, count, count, count, order * order, size * size, size * size, size];
    [
      this.inverse,
      this.weights,
      this.duals,
      this.column,
      this.direction,
      this.moments,
      this.covariance,
      this.axes,
      this.mean,
    ] = lengths.map((length) => new Float64Array(length));
  }

  /** Leaves a column's coefficients in `column`, and gives its constant. */
  private fill(own: Column, { table }: CellLp, quadratics: readonly LocalQuadratic[]): number {
    const { column, count, order, size } = this;
    column.fill(0);
    if (own.kind === "box") {
      column[own.index] = own.sign;
      return this.isSquare[own.index] && own.sign < 0 ? 0 : -1;
    }
    if (own.kind === "row") for (let j = 0; j <= size; j++) column[count - order + j] = table[own.index * order + j];
    else if (own.kind === "quadratic") {
      const { entries } = quadratics[own.index];
      for (let i = 0, at = 0; i <= size; i++)
        for (let j = 0; j <= i; j++) column[at++] = (i === j ? 1 : 2) * entries[i * order + j];
    } else {
      const data = own.kind === "square" ? own.row : table;
      const first = own.kind === "product" ? own.index * order : 0;
      const second = own.kind === "product" ? own.other * order : 0;
      for (let i = 0, at = 0; i <= size; i++)
        for (let j = 0; j <= i; j++)
          column[at++] = -data[first + i] * data[second + j] - (i === j ? 0 : data[first + j] * data[second + i]);
    }
    const constant = column[count - 1];
    column[count - 1] = own.kind === "quadratic" ? 1 : 0;
    return constant;
  }

  /** The first basis is one quadratic, with each of its monomials bounded on the box. */
  private start(lp: CellLp, quadratics: readonly LocalQuadratic[]): void {
    const { count, inverse, weights, duals, column, basis } = this;
    const last = count - 1;
    const bounds = quadratics.map((_, index) => {
      let bound = this.fill({ kind: "quadratic", index }, lp, quadratics);
      for (let k = 0; k < last; k++) bound -= this.isSquare[k] && column[k] > 0 ? 0 : Math.abs(column[k]);
      return bound;
    });
    this.value = Math.max(...bounds);
    basis[last] = { kind: "quadratic", index: Math.max(0, bounds.indexOf(this.value)) };
    this.fill(basis[last], lp, quadratics);
    inverse.fill(0);
    for (let k = 0; k < last; k++) {
      const sign = column[k] > 0 ? -1 : 1;
      basis[k] = { kind: "box", index: k, sign };
      weights[k] = inverse[k * count + last] = Math.abs(column[k]);
      inverse[k * count + k] = sign;
      duals[k] = this.isSquare[k] && sign < 0 ? 0 : sign;
    }
    weights[last] = inverse[count * count - 1] = 1;
  }

  /** The covariance's eigenvalues are left on its diagonal, and its eigenvectors in `axes`. */
  private decompose(): void {
    const { size, order, moments, mean, covariance } = this;
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) covariance[i * size + j] = moments[i * order + j] - mean[i] * mean[j];
    diagonalise(covariance, this.axes, size);
  }

  /** The plane through the mean across an eigenvector: that of the greatest eigenvalue times the sign. */
  private extremePlane(sign: number): { row: number[]; variance: number } {
    const { size, covariance, axes, mean } = this;
    let best = 0;
    for (let i = 1; i < size; i++)
      if (sign * covariance[i * size + i] > sign * covariance[best * size + best]) best = i;
    const row: number[] = [];
    let offset = 0;
    for (let j = 0; j < size; j++) {
      row.push(axes[best * size + j]);
      offset -= row[j] * mean[j];
    }
    row.push(offset);
    return { row, variance: covariance[best * size + best] };
  }

  /** The plane across which the moments are least like those of one point. */
  widestPlane(): { row: number[]; variance: number } {
    this.decompose();
    return this.extremePlane(1);
  }

  /** The column whose mean under the moments is greatest. */
  private price(lp: CellLp, quadratics: readonly LocalQuadratic[]): Column | undefined {
    const { size, order, count, moments, mean, duals, images } = this;
    const { table } = lp;
    let [best, gain]: [Column | undefined, number] = [undefined, WITNESS_TOLERANCE.gain];
    for (let i = 0, at = 0; i <= size; i++)
      for (let j = 0; j <= i; j++, at++) {
        const moment = at === count - 1 ? 1 : duals[at];
        moments[i * order + j] = moments[j * order + i] = moment;
        if (i === size && j < size) mean[j] = moment;
        const excess = moment < 0 && i === j ? -moment : Math.abs(moment) - 1;
        if (excess > gain) [best, gain] = [{ kind: "box", index: at, sign: Math.sign(moment) }, excess];
      }
    for (let index = 0; index < quadratics.length; index++) {
      const { entries } = quadratics[index];
      let own = -this.value;
      for (let k = 0; k < order * order; k++) own += entries[k] * moments[k];
      if (own > gain) [best, gain] = [{ kind: "quadratic", index }, own];
    }
    let [first, second] = [-1, -1];
    for (let i = 0; i < lp.count; i++) {
      for (let k = 0; k < order; k++) {
        let sum = 0;
        for (let j = 0; j < order; j++) sum += moments[k * order + j] * table[i * order + j];
        images[k] = sum;
      }
      if (2 * images[size] > gain) [first, second, gain] = [i, -1, 2 * images[size]];
      for (let other = 0; other < i; other++) {
        let sum = 0;
        for (let j = 0; j < order; j++) sum -= images[j] * table[other * order + j];
        if (sum > gain) [first, second, gain] = [i, other, sum];
      }
    }
    if (first >= 0)
      best = second < 0 ? { kind: "row", index: first } : { kind: "product", index: first, other: second };
    this.work += lp.count * order * (order + lp.count / 2) + 2 * count * count;
    if (gain < SMALL_GAIN) {
      this.decompose();
      const { row, variance } = this.extremePlane(-1);
      if (-variance > gain) [best, gain] = [{ kind: "square", row }, -variance];
    }
    return best;
  }

  /** Raises `value` until it is above `enough`, or can go no higher. */
  solve(lp: CellLp, quadratics: readonly LocalQuadratic[], enough: number): void {
    const { count, inverse, weights, duals, column, direction } = this;
    const last = count - 1;
    this.start(lp, quadratics);
    for (let turns = 10 * count + 40; turns > 0 && !(this.value > enough); turns--) {
      const entering = this.price(lp, quadratics);
      if (!entering) return;
      let gain = this.fill(entering, lp, quadratics) - column[last] * this.value;
      for (let j = 0; j < last; j++) gain += column[j] * duals[j];
      let [leaving, step, most] = [-1, Infinity, 0];
      for (let k = 0; k < count; k++) {
        let sum = 0;
        for (let j = 0; j < count; j++) sum += inverse[k * count + j] * column[j];
        direction[k] = sum;
        most = Math.max(most, sum);
      }
      const least = WITNESS_TOLERANCE.momentPivot * most;
      for (let k = 0; k < count; k++)
        if (direction[k] > least) step = Math.min(step, (weights[k] + 1e-15) / direction[k]);
      for (let k = 0; k < count; k++)
        if (direction[k] > least && weights[k] <= step * direction[k])
          if (leaving < 0 || direction[k] > direction[leaving]) leaving = k;
      if (leaving < 0) return;

      const [pivot, edge] = [direction[leaving], leaving * count];
      step = weights[leaving] / pivot;
      for (let j = 0; j < count; j++) {
        inverse[edge + j] /= pivot;
        duals[j] -= gain * inverse[edge + j];
      }
      for (let k = 0; k < count; k++) {
        const factor = direction[k];
        if (k === leaving || factor === 0) continue;
        weights[k] = Math.max(weights[k] - step * factor, 0);
        for (let j = 0; j < count; j++) inverse[k * count + j] -= factor * inverse[edge + j];
      }
      weights[leaving] = step;
      this.basis[leaving] = entering;
      this.value += step * gain;
    }
  }

  /** The basis, for the cell's own hypotheses. */
  combination(lp: CellLp, quadratics: readonly LocalQuadratic[]): Combination {
    const [rows, products, ofQuadratics, squares]: [number[], number[], number[], number[][]] = [[], [], [], []];
    for (const [k, own] of this.basis.entries()) {
      const weight = this.weights[k];
      if (!(weight > 1e-30)) continue;
      if (own.kind === "row") rows.push(own.index, weight / lp.lengths[own.index]);
      if (own.kind === "quadratic") ofQuadratics.push(own.index, weight / quadratics[own.index].size);
      if (own.kind === "square") squares.push(unscaled(own.row, lp, Math.sqrt(weight)));
      if (own.kind === "product")
        products.push(own.index, own.other, weight / lp.lengths[own.index] / lp.lengths[own.other]);
    }
    return { rows, products, quadratics: ofQuadratics, squares };
  }
}
