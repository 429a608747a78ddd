// The rule Combination: multiples of a cell's hypotheses add up to a function that is at most zero on it.
import { combine, constant, exact, lowerBound, multiply, type Row, scaled, transpose } from "./ball.js";
import type { Cell } from "./cell.js";
import { type Combination, insist } from "./prover.js";
import { quadraticLowerBound } from "./quadratics.js";

export const INVALID = "the witness has a wrong step";

function itemAt<Item>(items: readonly Item[], index: number): Item {
  insist(items[index] !== undefined, INVALID);
  return items[index];
}

function multiplierAt(list: readonly number[], at: number): number {
  insist(list[at] > 0, INVALID);
  return list[at];
}

/** A row plus multiples of some of the others, which `pairs` gives. Where those are at most zero, it is at most that row. */
export function plusRows(row: Row, others: readonly Row[], pairs: readonly number[]): Row {
  const weights = [1];
  const rows = [row];
  for (let at = 0; at < pairs.length; at += 2) {
    rows.push(itemAt(others, pairs[at]));
    weights.push(multiplierAt(pairs, at + 1));
  }
  return combine(exact(weights), rows);
}

/** The combination is at most zero on the cell, so the cell is empty if it is above zero on all of the box. */
export function showsEmpty(cell: Cell, { rows, products = [], quadratics = [], squares = [] }: Combination): boolean {
  const length = cell.box.min.length + 1;
  const affine = plusRows(constant(0, length), cell.rows, rows);
  if (products.length + quadratics.length + squares.length === 0) {
    const least = lowerBound(affine, cell.box);
    return least > 0 || (least === 0 && rows.some((k, at) => at % 2 === 0 && cell.rows[k].isStrict));
  }
  const lefts = [constant(1, length)];
  const rights = [affine];
  for (let at = 0; at < products.length; at += 3) {
    lefts.push(scaled(itemAt(cell.rows, products[at]), -multiplierAt(products, at + 2)));
    rights.push(itemAt(cell.rows, products[at + 1]));
  }
  for (const square of squares) {
    insist(square.length === length, INVALID);
    lefts.push(scaled(exact(square), -1));
    rights.push(exact(square));
  }
  const rowsAt = (i: number): Row[] => cell.quadratics.map((own) => own[i]);
  const M = multiply(transpose(lefts), rights).map((row, i) => plusRows(row, rowsAt(i), quadratics));
  return quadraticLowerBound(M, cell.box) > 0;
}
