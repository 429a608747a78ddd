import { copyRow, TOLERANCE } from "./dense.js";
import { Dictionary } from "./dictionary.js";

const [UNSETTLED, FACET, REDUNDANT] = [0, 1, 2];
const LEAST_RANGE = 0.05;

/** The inner ball and the facets of unit rows [a, b], in a box. Each redundant row is confirmed on the rows as given. */
export class RedundancyRemoval {
  private readonly dimension: number;
  private readonly boxRadius: number;
  private readonly table: Dictionary;
  private readonly rows: Float64Array;
  private readonly scales: Float64Array;
  private readonly marks: Uint8Array;
  private readonly sum: Float64Array;
  private count = 0;

  constructor(dimension: number, capacity: number, boxRadius: number) {
    this.dimension = dimension;
    this.boxRadius = boxRadius;
    this.table = new Dictionary(capacity, dimension + 1);
    this.rows = new Float64Array(capacity * (dimension + 1));
    this.scales = new Float64Array(capacity);
    this.marks = new Uint8Array(capacity + dimension + 1);
    this.sum = new Float64Array(dimension + 1);
  }

  /** The radius of the largest ball. */
  inscribe(rows: Float64Array, count: number): number {
    const { table } = this;
    const top = this.load(rows, count);
    this.pivot(top, 1);
    for (let left = this.dimension; left > 0; left--) {
      let column = 0;
      for (let j = 2; j <= table.columns; j++) {
        if (table.columnLabels[j] < count) continue;
        if (column === 0 || Math.abs(table.entry(top, j)) > Math.abs(table.entry(top, column))) column = j;
      }
      this.pivot(table.ratioTest(column, table.entry(top, column) < 0 ? -1 : 1), column);
    }
    for (let column = table.steepest(top, 1); column; column = table.steepest(top, 1))
      this.pivot(table.ratioTest(column, 1), column);
    return table.entry(top, 0);
  }

  /** After a ball with room: the facets' indices, in increasing order. */
  findFacets(): number[] {
    const { table, marks, count } = this;
    for (let row = table.rows - 1; row >= 0; row--) if (table.rowLabels[row] > count) table.removeRow(row);
    this.fixRadiusAtZero();
    for (let target = 0; target >= 0; ) {
      for (let row = table.hasImplied ? table.rows - 1 : -1; row >= 0; row--)
        if (table.spare[row] && marks[table.rowLabels[row]] === UNSETTLED) this.drop(row);
      table.hasImplied = false;
      target = table.nearestUnsettled();
      for (let column = 1; target < 0 && column <= table.columns; column++) {
        if (marks[table.columnLabels[column]] !== UNSETTLED) continue;
        target = this.blockerOf(column);
        if (target >= 0) this.pivot(target, column);
      }
      if (target >= 0) this.settle(target);
    }
    const facets: number[] = [];
    for (let i = 0; i < count; i++) if (marks[i] === FACET) facets.push(i);
    return facets;
  }

  private variation(rows: Float64Array, start: number): number {
    let sum = 0;
    for (let j = 0; j < this.dimension; j++) sum += Math.abs(rows[start + j]);
    return this.boxRadius * sum;
  }

  private load(rows: Float64Array, count: number): number {
    const { table, dimension, marks } = this;
    const { entries, stride } = table;
    const width = dimension + 1;
    let nearest = 0;
    this.count = table.rows = count;
    table.columns = width;
    for (let i = 0; i < count; i++) {
      const bound = rows[i * width + dimension];
      const scale = 1 / Math.max(bound + this.variation(rows, i * width), LEAST_RANGE);
      this.scales[i] = scale;
      marks[i] = table.free[i] = table.settled[i] = 0;
      table.rowLabels[i] = i;
      entries[i * stride] = scale * bound;
      entries[i * stride + 1] = -scale;
      for (let j = 0; j < width; j++) this.rows[i * width + j] = scale * rows[i * width + j];
      for (let j = 0; j < dimension; j++) entries[i * stride + j + 2] = -scale * rows[i * width + j];
      if (bound < rows[nearest * width + dimension]) nearest = i;
    }
    for (let j = 0; j < width; j++) {
      table.columnLabels[j + 1] = count + j;
      marks[count + j] = FACET;
    }
    return nearest;
  }

  private pivot(row: number, column: number): void {
    const { table } = this;
    const entering = table.columnLabels[column];
    table.free[row] = entering >= this.count ? 1 : 0;
    table.settled[row] = this.marks[entering];
    table.pivot(row, column);
  }

  /** The row that stops a column's variable from going negative; or -1, and then the column's own row is a facet. */
  private blockerOf(column: number): number {
    const label = this.table.columnLabels[column];
    const blocking = this.table.ratioTest(column, -1);
    if (this.table.step <= TOLERANCE.facet * this.scales[label]) return blocking;
    this.marks[label] = FACET;
    return -1;
  }

  private fixRadiusAtZero(): void {
    const { table } = this;
    const top = table.rowLabels.indexOf(this.count);
    table.free[top] = 0;
    for (let blocking = -1; blocking !== top; ) {
      const column = table.steepest(top, -1);
      blocking = table.ratioTest(column, 1);
      this.pivot(blocking, column);
      if (blocking === top) table.removeColumn(column);
    }
    for (let column = 1; column <= table.columns; column++) this.blockerOf(column);
  }

  private settle(target: number): void {
    const { table, marks, scales } = this;
    const label = table.rowLabels[target];
    while (marks[label] === UNSETTLED) {
      const column = table.steepest(target, -1);
      const blocking = column ? table.ratioTest(column, 1) : -1;
      const isFree = table.free[target] === 1;
      if (blocking >= 0 && !isFree) {
        const further = (TOLERANCE.facet * scales[table.rowLabels[blocking]]) / -table.entry(blocking, column);
        if (table.nextInverseStep * (table.step + further) < 1) this.keep(blocking);
      }
      const lowest = table.entry(target, 0) + table.step * table.entry(target, column);
      if (blocking === target) table.free[target] = marks[label] === UNSETTLED ? 1 : 0;
      else if (column && isFree && lowest < -TOLERANCE.facet * scales[label]) this.keep(target);
      else if (blocking >= 0) {
        this.pivot(blocking, column);
        if (table.spare[target]) this.drop(target);
      } else if (!this.drop(target)) this.keep(target);
    }
  }

  private keep(row: number): void {
    this.marks[this.table.rowLabels[row]] = this.table.settled[row] = FACET;
    this.table.free[row] = 0;
  }

  private drop(row: number): boolean {
    const { table, rows, sum, dimension } = this;
    const width = dimension + 1;
    const label = table.rowLabels[row];
    copyRow(sum, 0, rows, label * width, width);
    for (let column = 1; column <= table.columns; column++) {
      const weight = table.entry(row, column);
      const start = table.columnLabels[column] * width;
      if (weight > 0) for (let j = 0; j < width; j++) sum[j] -= weight * rows[start + j];
    }
    if (sum[dimension] - this.variation(sum, 0) < -TOLERANCE.redundancy * this.scales[label]) return false;
    this.marks[label] = REDUNDANT;
    table.removeRow(row);
    return true;
  }
}
