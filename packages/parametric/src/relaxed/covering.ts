// From cells that overlap and cover a set, to few that do not overlap.
import type { Cell } from "@polylaw/geometry";
import { dot, largest, type Matrix, TOLERANCE, type Watch } from "@polylaw/numerics";

export interface Covering {
  readonly cell: Cell;
  /** The outputs, as rows over [t, 1]. */
  readonly gain: Matrix;
}

const constantsOf = ({ gain }: Covering): number =>
  gain.filter((row) => largest(row.slice(0, -1)) <= TOLERANCE.sameLaw * largest(row)).length;

const excessAt = ({ rows }: Cell, { centre }: Cell): number =>
  rows.reduce((most, row) => Math.max(most, dot(centre, row) - row[centre.length]), -Infinity);

/** Takes away the cell that holds the centre most deeply, and so on for each part that is left. */
export function isCovered(cell: Cell, others: readonly Cell[], watch: Watch): boolean {
  watch.check();
  const excesses = others.map((other) => excessAt(other, cell));
  const deepest = excesses.reduce((best, excess, k) => (excess < excesses[best] ? k : best), 0);
  if (!(excesses[deepest] <= TOLERANCE.cell)) return false;
  const rest = others.filter((other, k) => k !== deepest && other.isNear(cell));
  return cell.without(others[deepest].rows).every((part) => isCovered(part, rest, watch));
}

/** The logarithm of its box's volume. */
const bulkOf = ({ box, centre }: Cell): number =>
  centre.reduce((sum, _, j) => sum + Math.log(box[j] + box[centre.length + j]), 0);

/**
 * Drops those that the others cover. Each of the rest then yields to the first, and to all before it. Constant outputs
 * come last both times, since their parts share a gain and can be joined again; and small cells come before large.
 */
export async function disjointParts<Item extends Covering>(
  first: readonly Item[],
  others: readonly Item[],
  watch: Watch,
): Promise<{ item: Item; parts: Cell[] }[]> {
  const ordered = others.toSorted((a, b) => constantsOf(a) - constantsOf(b) || bulkOf(a.cell) - bulkOf(b.cell));
  const kept = new Set([...first, ...ordered]);
  for (const [done, item] of ordered.entries()) {
    const near = [...kept].flatMap((other) => (other !== item && other.cell.isNear(item.cell) ? other.cell : []));
    if (isCovered(item.cell, near, watch)) kept.delete(item);
    await watch.pause({ stage: "regions relaxed", done, total: ordered.length });
  }
  const cells = [...kept].map(({ cell }) => cell);
  return [...kept].map((item, k) => {
    watch.check();
    return { item, parts: item.cell.outside(cells.slice(0, k)) };
  });
}
