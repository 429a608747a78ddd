import { copyRow, TOLERANCE } from "./dense.js";

/** A simplex dictionary: each row is its value, in column 0, plus its entries times the columns' variables. */
export class Dictionary {
  rows = 0;
  columns = 0;
  step = 0;
  nextInverseStep = 0;
  hasImplied = false;
  readonly stride: number;
  readonly entries: Float64Array;
  readonly rowLabels: Int32Array;
  readonly columnLabels: Int32Array;
  /** For each row: whether it may go negative, whether it is settled, and whether it is unsettled and spare. */
  readonly free: Uint8Array;
  readonly settled: Uint8Array;
  readonly spare: Uint8Array;
  private readonly factors: Float64Array;

  constructor(rows: number, columns: number) {
    this.stride = columns + 1;
    this.entries = new Float64Array(rows * this.stride);
    this.rowLabels = new Int32Array(rows);
    this.columnLabels = new Int32Array(this.stride);
    this.free = new Uint8Array(rows);
    this.settled = new Uint8Array(rows);
    this.spare = new Uint8Array(rows);
    this.factors = new Float64Array(this.stride);
  }

  entry(row: number, column: number): number {
    return this.entries[row * this.stride + column];
  }

  removeRow(row: number): void {
    const last = --this.rows;
    copyRow(this.entries, row * this.stride, this.entries, last * this.stride, this.columns + 1);
    this.rowLabels[row] = this.rowLabels[last];
    this.free[row] = this.free[last];
    this.settled[row] = this.settled[last];
    this.spare[row] = this.spare[last];
  }

  removeColumn(column: number): void {
    const { entries, stride } = this;
    const last = this.columns--;
    for (let row = 0; row < this.rows; row++) entries[row * stride + column] = entries[row * stride + last];
    this.columnLabels[column] = this.columnLabels[last];
  }

  /** The column along which a row, times a sign, rises fastest, or 0. */
  steepest(row: number, sign: number): number {
    let best = 0;
    let most: number = TOLERANCE.tie;
    for (let column = 1; column <= this.columns; column++) {
      const rate = sign * this.entry(row, column);
      if (rate <= most) continue;
      best = column;
      most = rate;
    }
    return best;
  }

  nearestUnsettled(): number {
    let nearest = -1;
    let least = Infinity;
    for (let row = 0; row < this.rows; row++) {
      if (this.settled[row] || this.entry(row, 0) >= least) continue;
      nearest = row;
      least = this.entry(row, 0);
    }
    return nearest;
  }

  /** The row that falls to zero first as a column moves with a sign, or -1. */
  ratioTest(column: number, sign: number): number {
    const { entries, stride, free, rows } = this;
    let blocking = -1;
    let first = 0;
    let second = 0;
    for (let row = 0; row < rows; row++) {
      const rate = -sign * entries[row * stride + column];
      if (rate <= TOLERANCE.pivot || free[row]) continue;
      const value = entries[row * stride];
      const inverseStep = rate / Math.max(value, TOLERANCE.tie);
      if (inverseStep > first) {
        second = first;
        first = inverseStep;
        blocking = row;
      } else if (inverseStep > second) second = inverseStep;
    }
    this.step = 1 / first;
    this.nextInverseStep = second;
    return blocking;
  }

  pivot(row: number, column: number): void {
    const { entries, stride, factors, columns, rows, settled, spare, rowLabels, columnLabels } = this;
    const inverse = 1 / entries[row * stride + column];
    for (let j = 0; j <= columns; j++) {
      factors[j] = -inverse * entries[row * stride + j];
      entries[row * stride + j] = 0;
    }
    factors[column] = inverse;
    entries[row * stride + column] = 1;
    const label = rowLabels[row];
    rowLabels[row] = columnLabels[column];
    columnLabels[column] = label;
    let spares = 0;
    for (let i = 0, start = 0; i < rows; i++, start += stride) {
      const weight = entries[start + column];
      entries[start + column] = 0;
      entries[start] += weight * factors[0];
      // Twice the least value while each column lies in [0, 1], found with no branch.
      let floor = 2 * entries[start];
      for (let j = 1; j <= columns; j++) {
        const entry = entries[start + j] + weight * factors[j];
        entries[start + j] = entry;
        floor += entry - Math.abs(entry);
      }
      spare[i] = !settled[i] && floor >= -2 * TOLERANCE.redundancy ? 1 : 0;
      spares += spare[i];
    }
    this.hasImplied = spares > 0;
  }
}
