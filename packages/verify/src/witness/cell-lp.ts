// Linear programs on a cell, by the dual simplex method. The cell's box is scaled to a cube, and its rows to unit length.
import type { Box, Cell, Row } from "@polylaw/checker/internal";
import { WITNESS_TOLERANCE } from "@polylaw/numerics/internal";

const { feasible, pivot: LEAST_PIVOT, smallPivot: SMALL_PIVOT, rounding: ROUNDING } = WITNESS_TOLERANCE;

/** What the checker does around one LP, in multiplications. */
const WORK_OF_CALL = 1000;

export class CellLp {
  /** The number of variables, and of rows. */
  size = 0;
  count = 0;
  centre: number[] = [];
  half: number[] = [];
  /** Each row's scaled normal, and then its constant. */
  table = new Float64Array(1024);
  /** Each row's length before it was scaled, and how much of its scaled value may be rounding. */
  lengths: number[] = [];
  noise: number[] = [];
  /** The same, with the row's radius. */
  doubt: number[] = [];
  /** The last solution, in the cube. */
  readonly point = new Float64Array(80);
  /** The multiplications so far, roughly. */
  work = 0;
  private box: Box | undefined;
  private rows: readonly Row[] = [];
  /** A row's number; or for a bound on a variable, below zero. */
  private readonly basis = new Int32Array(80);
  private readonly duals = new Float64Array(80);
  private readonly inverse = new Float64Array(80 * 80);
  private readonly scratch = new Float64Array(80 * 80);
  private readonly entering = new Float64Array(80);
  private readonly weights = new Float64Array(80);
  private readonly objective = new Float64Array(80);
  private order = 0;

  /** Rows that the last cell began with too are not scaled again. */
  load({ box, rows }: Cell): void {
    let kept = 0;
    if (box === this.box) while (kept < rows.length && rows[kept] === this.rows[kept]) kept++;
    else {
      this.centre = box.min.map((low, j) => (low + box.max[j]) / 2);
      this.half = box.min.map((low, j) => Math.max(box.max[j] - low, 0) / 2);
    }
    this.box = box;
    this.rows = rows;
    this.size = box.min.length;
    this.count = rows.length;
    const { size, centre, half } = this;
    if (this.table.length < rows.length * (size + 1)) {
      this.table = new Float64Array(2 * rows.length * (size + 1));
      kept = 0;
    }
    const { table } = this;
    for (let i = kept; i < rows.length; i++) {
      const { mid, radius } = rows[i];
      // The row is widened by what is uncertain in it, as the checker takes it.
      let value = mid[size];
      let spread = radius[size];
      let square = 0;
      let noise = ROUNDING * Math.abs(mid[size]);
      for (let j = 0; j < size; j++) {
        const reach = Math.abs(centre[j]) + half[j];
        value += mid[j] * centre[j];
        spread += radius[j] * reach;
        square += mid[j] * half[j] * mid[j] * half[j];
        noise += ROUNDING * Math.abs(mid[j]) * reach;
      }
      value -= spread;
      // A row that is all but constant on the box is scaled by its constant.
      const length = Math.max(Math.sqrt(square), Math.abs(value) / 1e3) || 1;
      for (let j = 0; j < size; j++) table[i * (size + 1) + j] = (mid[j] * half[j]) / length;
      table[i * (size + 1) + size] = square === 0 && value === 0 && !rows[i].isStrict ? -1 : value / length;
      this.lengths[i] = length;
      this.noise[i] = noise / length;
      this.doubt[i] = (noise + spread) / length;
    }
  }

  /** The most by which a point of the cube passes a scaled row, beyond its rounding. */
  excessAt(point: ArrayLike<number>): number {
    const { size, table } = this;
    let most = -Infinity;
    for (let i = 0; i < this.count; i++) {
      let value = table[i * (size + 1) + size] - this.noise[i];
      for (let j = 0; j < size; j++) value += table[i * (size + 1) + j] * point[j];
      most = Math.max(most, value);
    }
    return most;
  }

  /** The next cell's rows are scaled afresh. */
  forget(): void {
    this.rows = [];
  }

  /** The last solution, as a point of the cell. */
  get solution(): number[] {
    return this.centre.map((middle, j) => middle + this.half[j] * Math.min(Math.max(this.point[j], -1), 1));
  }

  /**
   * The least t for which a point has no row above t: below zero, the cell has an interior. It stops once t is above
   * `enough`. With `isCentred`, the box's sides count as rows too, so that the point is a Chebyshev centre.
   */
  depth(enough: number, isCentred = false): number {
    const { size, objective } = this;
    objective.fill(0, 0, size);
    objective[size] = -1;
    this.solve(size + 1, enough, isCentred);
    return this.point[size];
  }

  /** Finds where a row times a sign is greatest, with each scaled row of the cell widened by a slack. It may fail. */
  maximize({ mid }: Row, sign = 1, slack = 0): boolean {
    for (let j = 0; j < this.size; j++) this.objective[j] = sign * mid[j] * this.half[j];
    return this.solve(this.size, Infinity, false, slack);
  }

  /** The last solution's multipliers, for the rows as they were given, in pairs with the rows' numbers. */
  multipliers(): number[] {
    const pairs: number[] = [];
    for (let k = 0; k < this.order; k++) {
      const row = this.basis[k];
      const weight = row >= 0 && row < this.count ? this.duals[k] / this.lengths[row] : 0;
      if (weight > 0 && weight < Infinity) pairs.push(row, weight);
    }
    return pairs;
  }

  /** How much of the last optimum may be rounding. */
  get uncertainty(): number {
    let sum = 0;
    for (let k = 0; k < this.order; k++)
      if (this.basis[k] >= 0 && this.basis[k] < this.count) sum += this.duals[k] * this.noise[this.basis[k]];
    return sum;
  }

  /** Takes one step of iterative refinement, for multipliers whose residual must be as small as it can be. */
  refine(): void {
    const { order, weights, entering, duals, inverse } = this;
    weights.set(this.objective.subarray(0, order));
    for (let k = 0; k < order; k++) {
      this.normalOf(this.basis[k]);
      for (let j = 0; j < order; j++) weights[j] -= duals[k] * entering[j];
    }
    for (let k = 0; k < order; k++) for (let j = 0; j < order; j++) duals[k] += weights[j] * inverse[k * order + j];
  }

  /** Leaves a constraint's normal in `entering`. After the rows come the box's sides as rows; before them, the bounds. */
  private normalOf(constraint: number): void {
    const { size, count, entering, table } = this;
    const side = constraint < 0 ? -1 - constraint : constraint - count;
    for (let j = 0; j < size; j++) entering[j] = side < 0 ? table[constraint * (size + 1) + j] : 0;
    entering[size] = constraint < 0 ? 0 : -1;
    if (side >= 0) entering[side >> 1] = side & 1 ? -1 : 1;
  }

  private solve(order: number, enough: number, isCentred: boolean, slack = 0): boolean {
    const { size, count, table, point, basis, duals, inverse, entering, weights, objective } = this;
    this.order = order;
    this.work += WORK_OF_CALL;
    // Row k of the inverse is the edge along which only the basis's constraint k changes, by one.
    inverse.fill(0, 0, order * order);
    for (let k = 0; k < order; k++) {
      const sign = objective[k] < 0 ? -1 : 1;
      basis[k] = -1 - (2 * k + (sign < 0 ? 1 : 0));
      duals[k] = sign * objective[k];
      inverse[k * order + k] = sign;
      point[k] = sign;
    }
    let isIllConditioned = false;
    for (let turns = 20 * order + count; turns > 0; turns--) {
      const t = order > size ? point[size] : slack;
      if (t > enough) return false;
      let worst = 0;
      let excess: number = feasible;
      for (let i = 0, at = 0; i < count; i++, at += size + 1) {
        let value = table[at + size] - t;
        for (let j = 0; j < size; j++) value += table[at + j] * point[j];
        if (value > excess && !this.isBasic(i)) {
          worst = i;
          excess = value;
        }
      }
      for (let j = 0; j < size; j++) {
        const side = 2 * j + (point[j] < 0 ? 1 : 0);
        const isSoft = isCentred && t < 0;
        const value = Math.abs(point[j]) - 1 - (isSoft ? t : 0);
        const constraint = isSoft ? count + side : -1 - side;
        if (value > excess && !this.isBasic(constraint)) {
          worst = constraint;
          excess = value;
        }
      }
      this.work += (count + 3 * order) * order;
      if (excess === feasible) return true;

      this.normalOf(worst);
      let most = 0;
      for (let k = 0; k < order; k++) {
        let weight = 0;
        for (let j = 0; j < order; j++) weight += entering[j] * inverse[k * order + j];
        weights[k] = weight;
        most = Math.max(most, Math.abs(weight));
      }
      // Harris's ratio test: of the constraints that nearly tie, the one with the largest pivot leaves.
      let leaving = -1;
      let step = Infinity;
      for (let k = 0; k < order; k++)
        if (weights[k] > LEAST_PIVOT * most) step = Math.min(step, (duals[k] * (1 + ROUNDING) + 1e-18) / weights[k]);
      for (let k = 0; k < order; k++)
        if (weights[k] > LEAST_PIVOT * most && duals[k] <= step * weights[k])
          if (leaving < 0 || weights[k] > weights[leaving]) leaving = k;
      if (leaving < 0) return false;

      const pivot = weights[leaving];
      const edge = leaving * order;
      step = duals[leaving] / pivot;
      for (let j = 0; j < order; j++) {
        inverse[edge + j] /= pivot;
        point[j] -= excess * inverse[edge + j];
      }
      for (let k = 0; k < order; k++) {
        if (k === leaving) continue;
        duals[k] = Math.max(duals[k] - step * weights[k], 0);
        for (let j = 0; j < order; j++) inverse[k * order + j] -= weights[k] * inverse[edge + j];
      }
      duals[leaving] = step;
      basis[leaving] = worst;
      isIllConditioned ||= pivot < SMALL_PIVOT * Math.max(most, 1);
      if (isIllConditioned) this.refactor(slack);
    }
    return false;
  }

  /** Inverts the basis afresh, by Gauss-Jordan elimination, and takes the point and the multipliers from that. */
  private refactor(slack: number): void {
    const { order, size, count, basis, entering, inverse, scratch, weights, point, duals, table } = this;
    inverse.fill(0, 0, order * order);
    for (let k = 0; k < order; k++) {
      this.normalOf(basis[k]);
      for (let j = 0; j < order; j++) scratch[j * order + k] = entering[j];
      inverse[k * order + k] = 1;
    }
    for (let k = 0; k < order; k++) {
      let best = k;
      for (let i = k + 1; i < order; i++)
        if (Math.abs(scratch[i * order + k]) > Math.abs(scratch[best * order + k])) best = i;
      const pivot = scratch[best * order + k] || Number.EPSILON;
      for (const own of [scratch, inverse])
        for (let j = 0; j < order; j++) {
          const entry = own[best * order + j] / pivot;
          own[best * order + j] = own[k * order + j];
          own[k * order + j] = entry;
        }
      for (let i = 0; i < order; i++) {
        const factor = i === k ? 0 : scratch[i * order + k];
        for (let j = 0; j < order && factor !== 0; j++) {
          scratch[i * order + j] -= factor * scratch[k * order + j];
          inverse[i * order + j] -= factor * inverse[k * order + j];
        }
      }
    }
    point.fill(0, 0, order);
    duals.fill(0, 0, order);
    for (let pass = 0; pass < 2; pass++) {
      for (let k = 0; k < order; k++) {
        this.normalOf(basis[k]);
        let residual = basis[k] >= 0 && basis[k] < count ? slack - table[basis[k] * (size + 1) + size] : 1;
        for (let j = 0; j < order; j++) residual -= entering[j] * point[j];
        weights[k] = residual;
      }
      for (let k = 0; k < order; k++) for (let j = 0; j < order; j++) point[j] += weights[k] * inverse[k * order + j];
      this.refine();
    }
    for (let k = 0; k < order; k++) duals[k] = Math.max(duals[k], 0);
  }

  private isBasic(constraint: number): boolean {
    for (let k = 0; k < this.order; k++) if (this.basis[k] === constraint) return true;
    return false;
  }
}
