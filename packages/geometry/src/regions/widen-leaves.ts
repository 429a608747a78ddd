import { type Cell, type CodedRegions, RegionSplitter, type Table, wholeCell } from "@polylaw/kernels";
import { type JobOptions, LimitError, Watch } from "@polylaw/numerics";
import type { SearchNode } from "./search-tree.js";

const MAX_ENTRIES = 20_000_000;

/** The same tree, in which each leaf goes on to list the regions that meet its cell once each side has moved out by a distance. */
export async function widenLeaves(
  root: SearchNode,
  regions: CodedRegions,
  centres: Table,
  distance: number,
  options?: JobOptions,
): Promise<SearchNode> {
  const watch = Watch.over(options);
  const { rows, columns, data } = regions.planes;
  // After the planes come the same moved up, and then moved down.
  const all = new Float64Array(3 * data.length);
  for (const [copy, shift] of [0, distance, -distance].entries()) {
    all.set(data, copy * data.length);
    for (let plane = 1; plane <= rows; plane++) all[copy * data.length + plane * columns - 1] += shift;
  }
  const splitter = new RegionSplitter({ ...regions, planes: { rows: 3 * rows, columns, data: all } });
  let entries = 0;
  const widen = async (node: SearchNode, cell: Cell): Promise<SearchNode> => {
    if ("regions" in node) {
      entries += cell.regions.length;
      if (entries > MAX_ENTRIES)
        throw new LimitError("size", `the search tree's lists would pass the limit of ${MAX_ENTRIES} entries`);
      await watch.pause({ stage: "leaves widened", done: entries, total: entries + 1 });
      return { regions: Int32Array.from(new Set([...node.regions, ...cell.regions])) };
    }
    const { plane } = node;
    const below = await widen(node.below, splitter.split(cell, rows + plane)[0]);
    return { plane, below, above: await widen(node.above, splitter.split(cell, 2 * rows + plane)[1]) };
  };
  return widen(root, wholeCell(centres));
}
