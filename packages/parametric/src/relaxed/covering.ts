// From cells that overlap and cover a set, to few that do not overlap.
import type { Cell } from "@polylaw/geometry";
import { dot, TOLERANCE, type Watch } from "@polylaw/numerics";

export interface Covering {
  readonly cell: Cell;
}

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

/** Drops those that the others cover, the smallest first. Each of the rest then yields to the first, and to all larger. */
export async function disjointParts<Item extends Covering>(
  first: readonly Item[],
  others: readonly Item[],
  watch: Watch,
): Promise<{ item: Item; parts: Cell[] }[]> {
  const bySize = others.toSorted((a, b) => bulkOf(b.cell) - bulkOf(a.cell));
  const kept = new Set([...first, ...bySize]);
  for (const [done, item] of bySize.toReversed().entries()) {
    const near = [...kept].flatMap((other) => (other !== item && other.cell.isNear(item.cell) ? other.cell : []));
    if (isCovered(item.cell, near, watch)) kept.delete(item);
    await watch.pause({ stage: "regions relaxed", done, total: bySize.length });
  }
  const cells = [...kept].map(({ cell }) => cell);
  return [...kept].map((item, k) => {
    watch.check();
    return { item, parts: item.cell.outside(cells.slice(0, k)) };
  });
}
