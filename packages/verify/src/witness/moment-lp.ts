// Seeks a combination that shows a cell with quadratics empty, by the simplex method with column generation.
// Each column is a polynomial that is at most zero on the cell. Their weighted sum must be a constant, which is
// maximised while the quadratics' weights add up to one. The dual variables are the moments of a would-be point.
import type { Combination } from "@polylaw/checker/internal";
import { type Matrix as Points, range, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import type { CellLp } from "./cell-lp.js";
import { diagonalise, type LocalQuadratic, unscaled, valueAt, weightOf } from "./local-quadratic.js";

/** A product that gains less than this is compared with the best square. */
const SMALL_GAIN = 0.1;

type Column =
  | { readonly kind: "quadratic" | "row"; readonly index: number }
  | { readonly kind: "product"; readonly index: number; readonly other: number }
  | { readonly kind: "square"; readonly row: readonly number[] }
  /** That a monomial times a sign is at most its bound on the box, which the checker takes for itself. */
  | { readonly kind: "box"; readonly index: number; readonly sign: number };

/** A product loses each row's doubt times the other's terms. */
const productLoss = ({ noise, doubt }: CellLp, first: number, second: number): number =>
  (doubt[first] * noise[second] + doubt[second] * noise[first]) / WITNESS_TOLERANCE.rounding;

const LEAST_RANGE = 1e-4;
const THIN = 1e-3;

/** What a unit of a column may lose to rounding in the checker. It is charged for, so that no weight grows huge. */
function roundingOf(own: Column, lp: CellLp): number {
  const { noise, centre, half } = lp;
  if (own.kind === "row") return noise[own.index];
  if (own.kind === "product") return productLoss(lp, own.index, own.other);
  if (own.kind !== "square") return 0;
  const terms = half.reduce((sum, width, j) => sum + (width > 0 ? Math.abs(own.row[j] * centre[j]) / width : 0), 1);
  return WITNESS_TOLERANCE.rounding * terms * terms;
}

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
  private samples: Points = [];
  /** The axes that are thin and hardly matter. Their rounding would swamp a square. */
  private isThin: boolean[] = [];
  /** The rows that have been of use so far, which are tried first. */
  private active: number[] = [];
  private everyRow: number[] = [];
  private rowWeights: number[] = [];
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
  private fill(own: Column, lp: CellLp, quadratics: readonly LocalQuadratic[]): number {
    const { column, count, order, size } = this;
    const { table } = lp;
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
    const constant = column[count - 1] - roundingOf(own, lp);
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
      for (let j = 0; j < size; j++)
        covariance[i * size + j] = this.isThin[i] || this.isThin[j] ? 0 : moments[i * order + j] - mean[i] * mean[j];
    diagonalise(covariance, this.axes, size);
  }

  /** The plane through the mean across one of the covariance's eigenvectors, with its eigenvalue. */
  private planeAcross(axis: number): { row: number[]; variance: number } {
    const { size, axes, mean } = this;
    const row: number[] = [];
    let offset = 0;
    for (let j = 0; j < size; j++) {
      row.push(axes[axis * size + j]);
      offset -= row[j] * mean[j];
    }
    row.push(offset);
    return { row, variance: this.covariance[axis * size + axis] };
  }

  /** The plane across which the moments' variance does most to the quadratics. */
  widestPlane(quadratics: readonly LocalQuadratic[]): { row: number[]; variance: number } {
    const { size } = this;
    this.decompose();
    const planes = range(size).map((axis) => this.planeAcross(axis));
    const effects = planes.map(({ row, variance }) => {
      const [opposite, origin] = [row.map((entry) => -entry), row.map(() => 0)];
      const curvatureOf = (own: LocalQuadratic): number =>
        valueAt(own, row, size) + valueAt(own, opposite, size) - 2 * valueAt(own, origin, size);
      return variance * Math.max(...quadratics.map((own) => Math.abs(curvatureOf(own))));
    });
    return planes[Math.max(0, effects.indexOf(Math.max(...effects)))];
  }

  /** One over the range of a row on the sample points. A cell is often far thinner than its box, in no axis's direction. */
  private scaleOf(data: ArrayLike<number>, start: number): number {
    let low = Infinity;
    let high = -Infinity;
    for (const point of this.samples) {
      let value = 0;
      for (let j = 0; j < this.size; j++) value += data[start + j] * point[j];
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return 2 / Math.min(Math.max(high - low, LEAST_RANGE), 2);
  }

  /** Of some rows and their products, the one that gains most, if that is more than `least`. A lone row has no `other`. */
  private bestProduct(
    lp: CellLp,
    rows: readonly number[],
    least: number,
  ): { index: number; other: number; gain: number } | undefined {
    const { size, order, moments, images, rowWeights } = this;
    const { table, noise } = lp;
    let index = -1;
    let other = -1;
    let gain = least;
    for (let first = 0; first < rows.length; first++) {
      const i = rows[first];
      for (let k = 0; k < order; k++) {
        let sum = 0;
        for (let j = 0; j < order; j++) sum += moments[k * order + j] * table[i * order + j];
        images[k] = sum;
      }
      for (let second = -1; second < first; second++) {
        const own = second < 0 ? -1 : rows[second];
        let sum = own < 0 ? images[size] : 0;
        if (own >= 0) for (let j = 0; j < order; j++) sum -= images[j] * table[own * order + j];
        if (!(sum > 0)) continue;
        sum -= 2 * (own < 0 ? noise[i] : productLoss(lp, i, own));
        sum *= rowWeights[i] * (own < 0 ? 2 : rowWeights[own]);
        if (sum <= gain) continue;
        index = i;
        other = own;
        gain = sum;
      }
    }
    this.work += rows.length * order * (order + rows.length / 2);
    return index < 0 ? undefined : { index, other, gain };
  }

  /** The column whose mean under the moments is greatest, as a share of its size on the cell. */
  private price(lp: CellLp, quadratics: readonly LocalQuadratic[]): Column | undefined {
    const { size, order, count, moments, mean, duals } = this;
    let best: Column | undefined;
    let gain: number = WITNESS_TOLERANCE.gain;
    for (let i = 0, at = 0; i <= size; i++)
      for (let j = 0; j <= i; j++, at++) {
        const moment = at === count - 1 ? 1 : duals[at];
        moments[i * order + j] = moments[j * order + i] = moment;
        if (i === size && j < size) mean[j] = moment;
        const excess = moment < 0 && i === j ? -moment : Math.abs(moment) - 1;
        if (excess > gain) [best, gain] = [{ kind: "box", index: at, sign: Math.sign(moment) }, excess];
      }
    for (let index = 0; index < quadratics.length && quadratics.length > 1; index++) {
      const { entries } = quadratics[index];
      let own = -this.value;
      for (let k = 0; k < order * order; k++) own += entries[k] * moments[k];
      if (own > gain) [best, gain] = [{ kind: "quadratic", index }, own];
    }
    const few = this.bestProduct(lp, this.active, gain);
    const product = few && few.gain > SMALL_GAIN ? few : this.bestProduct(lp, this.everyRow, gain);
    if (product) {
      const { index, other } = product;
      for (const row of [index, other]) if (row >= 0 && !this.active.includes(row)) this.active.push(row);
      best = other < 0 ? { kind: "row", index } : { kind: "product", index, other };
      gain = product.gain;
    }
    this.work += 2 * count * count;
    if (gain > SMALL_GAIN) return best;
    this.decompose();
    for (let axis = 0; axis < size; axis++) {
      if (!(this.covariance[axis * size + axis] < 0)) continue;
      const { row, variance } = this.planeAcross(axis);
      const square = { kind: "square", row } as const;
      const own = (-variance - 2 * roundingOf(square, lp)) * this.scaleOf(row, 0) ** 2;
      if (own > gain) [best, gain] = [square, own];
    }
    return best;
  }

  /** Raises `value` until it is above `enough`, or can go no higher. `samples` are spread over the cell. */
  solve(lp: CellLp, quadratics: readonly LocalQuadratic[], enough: number, samples: Points): void {
    const { count, inverse, weights, duals, column, direction } = this;
    const last = count - 1;
    this.samples = samples.map((point) =>
      point.map((entry, j) => (lp.half[j] > 0 ? (entry - lp.centre[j]) / lp.half[j] : 0)),
    );
    this.isThin = lp.half.map(
      (half, j) => !(half > THIN * Math.abs(lp.centre[j])) && weightOf(quadratics, j, this.size) < THIN,
    );
    [this.active, this.everyRow] = [[], range(lp.count)];
    this.rowWeights = range(lp.count).map((i) => this.scaleOf(lp.table, i * this.order));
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
