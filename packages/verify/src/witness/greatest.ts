// The greatest value of a row on a cell that may be all but empty.
import type { Cell, Row } from "@polylaw/checker/internal";
import { WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import type { Finder } from "./finder.js";
import { brokenAt, rowAt } from "./points.js";

/** It leaves the disjunctions out, and the finder's LP at its solution. For an empty cell it is minus infinity. */
export function greatestOnRows(finder: Finder, cell: Cell, row: Row): number {
  const { lp } = finder;
  lp.load(cell);
  if (!lp.maximize(row)) {
    const depth = lp.depth(Infinity);
    if (depth > WITNESS_TOLERANCE.feasible + 4 * lp.uncertainty) return -Infinity;
    lp.maximize(row, 1, Math.max(depth, 0) + WITNESS_TOLERANCE.feasible);
  }
  finder.charge();
  return rowAt(row, lp.solution) + lp.uncertainty / 4;
}

export function greatest(finder: Finder, cell: Cell, row: Row): number {
  const value = greatestOnRows(finder, cell, row);
  const cases = value === -Infinity ? -1 : brokenAt(cell.disjunctions, finder.lp.solution);
  return cases < 0
    ? value
    : cell.cases(cases).reduce((most, part) => Math.max(most, greatest(finder, part, row)), -Infinity);
}
