// The parts of a cell on which the law's parameter keeps to some rows.
import { combine, lowerBound, type Matrix, negated, type Row, upperBound } from "../logic/ball.js";
import type { Cell } from "../logic/cell.js";
import type { Rules } from "../logic/rules.js";

/** The law's parameters that are `map` of a point of the cell. */
export interface Parameters {
  readonly cell: Cell;
  readonly map: Matrix;
}

/** The inputs, over the parameter, and a cell that holds each point at which the law may give them. */
export interface Action {
  readonly cell: Cell;
  readonly gain: Matrix;
}

/** The row that last excluded a cell from a set is likely to exclude the next. */
const excluding = new WeakMap<Matrix, Row>();

/** The part of the cell whose image may keep to some rows, unless that is shown to be empty. */
export function narrowed(rules: Rules, { cell, map }: Parameters, rows: Matrix): Cell[] {
  const needed: Row[] = [];
  const last = excluding.get(rows);
  if (last && lowerBound(combine(last, map), cell.box) > 0) return [];
  for (const row of rows) {
    const own = combine(row, map);
    if (lowerBound(own, cell.box) > 0) {
      excluding.set(rows, row);
      return [];
    }
    if (!(upperBound(own, cell.box) <= 0)) needed.push(own);
  }
  return needed.length > 0 && rules.isEmpty(cell.with(...needed)) ? [] : [cell.with(...needed)];
}

/** At least the row's value on the cell; or if that is not above zero, any such number. */
export const excessOn = (rules: Rules, cell: Cell, row: Row): number =>
  upperBound(row, cell.box) <= 0 ? 0 : Math.max(0, -rules.least(cell, negated(row)));
