// Pieces of unions. They trade the generality of `Polyhedron` for speed: each is solid, and lives in a scaled frame.
import { findFacets, inscribeBall, maximizeEach, type Table, toTable } from "@polylaw/kernels";
import {
  dot,
  type Frame,
  type Inequalities,
  identity,
  type Matrix,
  NumericalError,
  norm,
  scaled,
  TOLERANCE,
  times,
  type Vector,
} from "@polylaw/numerics";
import { eliminateColumn } from "../fourier-motzkin.js";

/** The rows with a of unit length, or null if one with no a is broken. */
function normalised(rows: Matrix): Matrix | null {
  const result: Vector[] = [];
  for (const row of rows) {
    const length = norm(row.slice(0, -1));
    const bound = row[row.length - 1];
    if (length > TOLERANCE.cancelled * Math.abs(bound)) result.push(scaled(row, 1 / length));
    else if (bound < 0) return null;
  }
  return result;
}

/** A bounded polytope with an interior, whose coordinates are of order one. */
export class Cell {
  /** The facets [a, b], with a of unit length. */
  readonly rows: Matrix;
  readonly centre: Vector;
  private reaches: Vector | undefined;

  private constructor(rows: Matrix, centre: Vector) {
    this.rows = rows;
    this.centre = centre;
  }

  /** Null if the rows leave no room for a ball of the least radius that counts. */
  static from(given: Matrix): Cell | null {
    const rows = normalised(given);
    if (!rows) return null;
    const table = toTable(rows, given[0].length);
    const { centre, radius } = inscribeBall(table, 1);
    if (Number.isNaN(radius)) throw new NumericalError("an LP on a piece of a union did not end");
    if (radius < TOLERANCE.cell) return null;
    return new Cell(
      findFacets(table, centre).map((i) => rows[i]),
      centre,
    );
  }

  private get table(): Table {
    return toTable(this.rows, this.centre.length + 1);
  }

  /** The greatest value along each unit direction. */
  supports(directions: Matrix): number[] {
    return maximizeEach(this.table, this.centre, toTable(directions, this.centre.length)).map(
      ({ outcome, point }, k) => (outcome === "optimal" ? dot(point, directions[k]) : Infinity),
    );
  }

  /** The greatest value of each coordinate, and then of each one's negative. */
  get box(): Vector {
    if (!this.reaches) {
      const axes = identity(this.centre.length);
      this.reaches = this.supports([...axes, ...times(axes, -1)]);
    }
    return this.reaches;
  }

  /** Whether the cell's whole box breaks a row, or with a sign of -1 its opposite: a quick proof of which side it is on. */
  isBeyond(row: Vector, sign = 1): boolean {
    const { box } = this;
    const dimension = this.centre.length;
    let least = 0;
    for (let j = 0; j < dimension; j++) least -= Math.abs(row[j]) * box[sign * row[j] < 0 ? j : dimension + j];
    return least > sign * row[dimension];
  }

  /** Whether the boxes meet. */
  isNear(other: Cell): boolean {
    const dimension = this.centre.length;
    return this.box.every((reach, k) => reach + other.box[(k + dimension) % (2 * dimension)] >= -TOLERANCE.cell);
  }

  within(rows: Matrix): Cell | null {
    if (rows.some((row) => this.isBeyond(row))) return null;
    const cuts = rows.filter((row) => !this.isBeyond(row, -1));
    return cuts.length === 0 ? this : Cell.from([...this.rows, ...cuts]);
  }

  /** The rest of this cell, outside a part of it. */
  around(part: Cell): Cell[] {
    const cuts = part.rows.filter(
      (row) => !this.rows.some((own) => own.every((entry, j) => Math.abs(entry - row[j]) < TOLERANCE.cancelled)),
    );
    return cuts.flatMap((cut, i) => Cell.from([...this.rows, ...cuts.slice(0, i), scaled(cut, -1)]) ?? []);
  }

  /** What is left outside a convex set. */
  without(rows: Matrix): Cell[] {
    const part = this.within(rows);
    return part ? this.around(part) : [this];
  }

  /** What is left outside a union. */
  outside(others: readonly Cell[]): Cell[] {
    let rest: Cell[] = [this];
    for (const other of others) rest = rest.flatMap((cell) => (cell.isNear(other) ? cell.without(other.rows) : cell));
    return rest;
  }

  /** The shadow on the first coordinates. */
  shadow(dimension: number): Cell | null {
    if (this.centre.length === dimension) return this;
    const { A, b } = eliminateColumn(asInequalities(this.rows), this.centre.length - 1);
    return Cell.from(A.map((row, i) => [...row, b[i]]))?.shadow(dimension) ?? null;
  }

  /** The cell in the user's units, with rows of unit length. */
  inUnits({ centre, halfWidth }: Frame): Inequalities {
    const rows = this.rows.map((row) => {
      const a = halfWidth.map((half, j) => row[j] / half);
      return scaled([...a, row[a.length] + dot(a, centre)], 1 / norm(a));
    });
    return asInequalities(rows);
  }

  /** The union of some cells, if it is convex. */
  private static joined(cells: readonly Cell[]): Cell | null {
    const dimension = cells[0].centre.length;
    const holds = (row: Vector, cell: Cell): boolean =>
      dot(cell.centre, row) <= row[dimension] &&
      cell.supports([row.slice(0, -1)])[0] <= row[dimension] + TOLERANCE.cell;
    const shared = cells.flatMap((own) =>
      own.rows.filter((row) => cells.every((cell) => cell === own || holds(row, cell))),
    );
    // The box is looser than any facet, and only keeps the envelope bounded.
    const axes = identity(dimension);
    const box = [...axes, ...times(axes, -1)].map((axis, k) => [
      ...axis,
      1 + cells.reduce((most, cell) => Math.max(most, cell.box[k]), -Infinity),
    ]);
    const envelope = Cell.from([...shared, ...box]);
    return envelope?.outside(cells).length === 0 ? envelope : null;
  }

  /** The same union in fewer cells: one if it is convex, and otherwise with pairs joined while any can be. */
  static merge(cells: readonly Cell[]): Cell[] {
    const whole = cells.length > 2 && Cell.joined(cells);
    if (whole) return [whole];
    const merged: Cell[] = [];
    for (let cell of cells) {
      for (let k = merged.length - 1; k >= 0; k--) {
        const union = cell.isNear(merged[k]) && Cell.joined([merged[k], cell]);
        if (!union) continue;
        merged.splice(k, 1);
        [cell, k] = [union, merged.length];
      }
      merged.push(cell);
    }
    return merged;
  }
}

const asInequalities = (rows: Matrix): Inequalities => ({
  A: rows.map((row) => row.slice(0, -1)),
  b: rows.map((row) => row[row.length - 1]),
});
