// Measures the sets of a file, for the head of its witness.
import { type Box, Cell, type Row } from "@polylaw/checker/internal";
import { dot, dotSize, type Inequalities, range, type Vector, WITNESS_TOLERANCE } from "@polylaw/numerics/internal";
import { CellLp } from "./cell-lp.js";

const rowOf = (mid: Vector): Row => ({ mid, radius: mid.map(() => 0) });

export const centredBox = (sizes: Vector): Box => ({ min: sizes.map((size) => -size), max: sizes });

export interface Shape {
  readonly box: Box;
  readonly centre: Vector;
  /** For each axis, the points that are furthest down and up it. */
  readonly ends: readonly Vector[];
}

/** The part of a set that is within a box; or undefined if there is none. */
export function shapeOf({ A, b }: Inequalities, around: Box, lp = new CellLp()): Shape | undefined {
  const states = around.min.length;
  lp.load(
    new Cell(
      around,
      A.map((row, i) => rowOf([...row, -b[i]])),
    ),
  );
  if (lp.depth(Infinity, true) > 1e-9) return undefined;
  const centre = lp.solution;
  const ends = range(2 * states).map((k) => {
    lp.maximize(rowOf(range(states).map((j) => Number(j === k >> 1))), k & 1 ? 1 : -1);
    return lp.solution;
  });
  const [min, max] = [Math.min, Math.max].map((pick) => centre.map((_, j) => pick(ends[2 * j][j], ends[2 * j + 1][j])));
  return { box: { min, max }, centre, ends };
}

export const padded = ({ min, max }: Box, pads: Vector): Box => ({
  min: min.map((low, j) => low - pads[j]),
  max: max.map((high, j) => high + pads[j]),
});

export const holds = ({ A, b }: Inequalities, point: Vector, slack: (row: Vector) => number = () => 0): boolean =>
  A.every((row, i) => dot(row, point) - b[i] <= slack(row));

/** The step between the bounds that a held signal of some size may have. It is a power of two. */
export const gridOf = (size: number): number => 2 ** Math.ceil(Math.log2(size)) * WITNESS_TOLERANCE.grid;

/** The same set, with each bound on a held signal cleared of rounding and moved out to its grid. */
export function cleaned({ A, b }: Inequalities, sizes: Vector, isHeld: readonly boolean[]): Inequalities {
  const rows = A.map((given, i): [Vector, number] => {
    const terms = given.map((entry, j) => Math.abs(entry) * sizes[j]);
    const axis = terms.indexOf(Math.max(...terms));
    const rest = dotSize(given, sizes) - terms[axis];
    if (!isHeld[axis] || !(rest < WITNESS_TOLERANCE.grid * terms[axis])) return [given, b[i]];
    const row = given.map((entry, j) => (j === axis ? entry : 0));
    const step = gridOf(sizes[axis]);
    return [row.map(Math.sign), step * Math.ceil((b[i] + rest) / Math.abs(row[axis]) / step + 0.25)];
  });
  return { A: rows.map(([row]) => row), b: rows.map(([, bound]) => bound) };
}
