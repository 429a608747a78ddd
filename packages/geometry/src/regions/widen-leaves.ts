import { type Cell, type CodedRegions, type Table, wholeCell } from "@polylaw/kernels";
import { type JobOptions, LimitError, Watch } from "@polylaw/numerics";
import type { SearchNode } from "./search-tree.js";
import { WideSplitter } from "./wide-splitter.js";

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
  const splitter = new WideSplitter(regions, distance);
  let entries = 0;
  const widen = async (node: SearchNode, cell: Cell): Promise<SearchNode> => {
    if ("regions" in node) {
      entries += cell.regions.length;
      if (entries > MAX_ENTRIES)
        throw new LimitError("size", `the search tree's lists would pass the limit of ${MAX_ENTRIES} entries`);
      await watch.pause({ stage: "leaves widened", done: entries, total: entries + 1 });
      return { regions: Int32Array.from(new Set([...node.regions, ...cell.regions])) };
    }
    const [below, above] = splitter.split(cell, node.plane);
    return { plane: node.plane, below: await widen(node.below, below), above: await widen(node.above, above) };
  };
  return widen(root, wholeCell(centres));
}
