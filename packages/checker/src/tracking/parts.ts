// The parts of a cell on which the law's parameter keeps to some rows.
import { combine, type Matrix, type Row } from "../logic/ball.js";
import { cutting, failsOn } from "../logic/boxes.js";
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
  const [last, mapped] = [excluding.get(rows), [] as Row[]];
  if (last && failsOn([combine(last, map)], cell.box)) return [];
  for (const row of rows) {
    mapped.push(combine(row, map));
    if (!failsOn(mapped.slice(-1), cell.box)) continue;
    excluding.set(rows, row);
    return [];
  }
  return rules.partOf(cell, cutting(mapped, cell.box));
}
