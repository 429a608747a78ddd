// A set of points, as the hypotheses that hold on it.
import { type Box, isZero, type Matrix, negated, type Row } from "./ball.js";

/** The row is at most zero; or, if it is strict, below zero. */
export interface Hypothesis extends Row {
  readonly isStrict?: boolean;
}

/** All of the rows hold, and one case of each disjunction. */
export interface Case {
  readonly rows: readonly Hypothesis[];
  readonly disjunctions?: readonly Disjunction[];
  /** These may be assumed too, but only in a region on which the law is shown to be defined. */
  readonly implied?: readonly Row[];
}

export type Disjunction = readonly Case[];

/** What holds where a row does not. */
export const violated = (row: Row): Hypothesis => ({ mid: negated(row).mid, radius: row.radius, isStrict: true });

/** Sets of rows, one of which holds wherever some row is not below zero. */
export const beyond = (rows: Matrix): Matrix[] => rows.map((row, i) => [...rows.slice(0, i), negated(row)]);

export class Cell implements Case {
  constructor(
    readonly box: Box,
    readonly rows: readonly Hypothesis[] = [],
    readonly disjunctions: readonly Disjunction[] = [],
    /** Each is at most zero. */
    readonly quadratics: readonly Matrix[] = [],
  ) {}

  with(...rows: Hypothesis[]): Cell {
    return new Cell(this.box, this.rows.concat(rows), this.disjunctions, this.quadratics);
  }

  /** A larger cell, without some hypotheses. */
  without(rows: ReadonlySet<Row>): Cell {
    const kept = this.rows.filter((row) => !rows.has(row));
    return new Cell(this.box, kept, this.disjunctions, this.quadratics);
  }

  inCase({ rows, disjunctions = [], implied = [] }: Case): Cell {
    return new Cell(this.box, this.rows.concat(rows, implied), this.disjunctions.concat(disjunctions), this.quadratics);
  }

  /** The parts of the cell, by the cases of one of its disjunctions. */
  cases(index: number): Cell[] {
    const rest = new Cell(this.box, this.rows, this.disjunctions.toSpliced(index, 1), this.quadratics);
    return this.disjunctions[index].map((own) => rest.inCase(own));
  }

  /** Where a function is at most zero. One with only a last row is affine. */
  below(M: Matrix): Cell {
    if (M.slice(0, -1).every(isZero)) return this.with(M[M.length - 1]);
    return new Cell(this.box, this.rows, this.disjunctions, [...this.quadratics, M]);
  }
}
