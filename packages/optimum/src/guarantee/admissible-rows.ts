// The maximal output admissible set of a linear system (Gilbert and Tan), whose rows may be tightened at each step.
import {
  countWork,
  type Frame,
  type Inequalities,
  InfeasibleError,
  LimitError,
  LinearRegion,
  type Matrix,
  type Vector,
} from "@polylaw/numerics/internal";

const MAX_ROWS = 20_000;
/** The rows that are made between two tests grow as this share of the steps so far. */
const STRIDE = 0.25;

/** Rows over [z, 1] that must not be positive, as a set. */
export const setOf = (rows: Matrix): Inequalities => ({
  A: rows.map((row) => row.slice(0, -1)),
  b: rows.map((row) => -row[row.length - 1]),
});

export interface Admissible<Row extends { readonly row: Vector }> {
  /** They hold now. Those that are `fixed` have no successors, and must bound the set. */
  readonly first: readonly Row[];
  readonly fixed: Matrix;
  /** What must hold now, for a row to hold at the next step. */
  successor(row: Row): Row;
  /** About the set's box. */
  readonly frame: Frame;
}

/** Rows whose successors all hold wherever they and the fixed ones do. None is redundant. */
export function admissibleRows<Row extends { readonly row: Vector }>(
  { first, fixed, successor, frame }: Admissible<Row>,
  maxRows = MAX_ROWS,
): Row[] {
  const { length } = frame.centre;
  const regionOf = (rows: readonly Row[]): LinearRegion => {
    const region = new LinearRegion(setOf([...fixed, ...rows.map(({ row }) => row)]), length, frame);
    if (region.kind !== "solid")
      throw new InfeasibleError("no state keeps the constraints with a margin at every step");
    return region;
  };
  const kept = [...first];
  for (let [open, steps] = [first, 0]; open.length > 0; ) {
    if (kept.length > maxRows)
      throw new LimitError(
        "size",
        `the terminal set has more than the limit of ${maxRows} rows, since the loop is slow`,
      );
    const next = open.map(successor);
    countWork(next.length * kept.length * length * length);
    const answers = regionOf(kept).maximize(next.map(({ row }) => row.slice(0, -1)));
    open = next.filter(({ row }, i) => !(answers[i].status === "optimal" && answers[i].value + row[length] <= 0));
    kept.push(...open);
    for (const end = ++steps * (1 + STRIDE); steps + 1 < end; steps++) {
      open = open.map(successor);
      kept.push(...open);
    }
  }
  const facets = new Set(regionOf(kept).facets());
  return kept.filter((_, i) => facets.has(fixed.length + i));
}
