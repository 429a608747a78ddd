import { type Cell, type CodedRegions, RegionSplitter, type Table, wholeCell } from "@polylaw/kernels";
import { type JobOptions, Watch } from "@polylaw/numerics";
import { PlaneChooser } from "./plane-chooser.js";

/** A binary tree of planes. Each leaf lists every region that meets its cell. */
export type SearchNode =
  { readonly plane: number; readonly below: SearchNode; readonly above: SearchNode } | { readonly regions: Int32Array };

/** By default, a cell with no more regions than this is not split. */
const LEAF_SIZE = 3;
const ATTEMPTS = 3;

/** The effort is bounded in region tests, and the size in the entries of all leaves. */
export const maxTests = (regions: number): number => 1_000_000 + 100 * regions;
export const maxEntries = (regions: number): number => 1000 + 32 * regions;

interface Growing {
  readonly regions: Int32Array;
  /** It is let go once it has been split. */
  cell?: Cell;
  split?: { readonly plane: number; readonly below: Growing; readonly above: Growing };
}

const leafOf = (cell: Cell): Growing => ({ regions: cell.regions, cell, split: undefined });

function finished({ regions, split }: Growing): SearchNode {
  return split ? { plane: split.plane, below: finished(split.below), above: finished(split.above) } : { regions };
}

class Grower {
  readonly chooser: PlaneChooser;
  private readonly splitter: RegionSplitter;

  constructor(regions: CodedRegions) {
    this.splitter = new RegionSplitter(regions);
    this.chooser = new PlaneChooser(regions, this.splitter);
  }

  /** A leaf's two halves, each with fewer regions than the whole; or none, if no plane is found to part it. */
  split(node: Growing): Growing[] {
    const cell = node.cell as Cell;
    for (let attempt = 0; attempt < ATTEMPTS && cell.codes.length < RegionSplitter.MAX_DEPTH; attempt++) {
      const plane = this.chooser.choose(cell);
      if (plane < 0) continue;
      const [below, above] = this.splitter.split(cell, plane).map(leafOf);
      this.chooser.tests += cell.regions.length;
      node.split = { plane, below, above };
      node.cell = undefined;
      return [below, above];
    }
    return [];
  }
}

/** Splits the fullest leaf again and again, until all are short or the effort is spent. */
async function grow(grower: Grower, root: Growing, leafSize: number, watch: Watch): Promise<void> {
  const { chooser } = grower;
  const count = root.regions.length;
  const leavesBySize = new Map<number, Growing[]>([[count, [root]]]);
  const likelyTests = Math.min(maxTests(count), 500 * count);
  let entries = count;
  for (let size = count; size > leafSize; size--) {
    for (const node of leavesBySize.get(size) ?? []) {
      if (chooser.tests > maxTests(count) || entries > maxEntries(count)) return;
      for (const half of grower.split(node)) {
        const { length } = half.regions;
        entries += length - size / 2;
        const peers = leavesBySize.get(length);
        if (peers) peers.push(half);
        else leavesBySize.set(length, [half]);
      }
      await watch.pause({ stage: "search tree", done: chooser.tests, total: Math.max(chooser.tests, likelyTests) });
    }
    leavesBySize.delete(size);
  }
}

/** `centres` has a point in each region. */
export async function buildSearchTree(
  regions: CodedRegions,
  centres: Table,
  options?: JobOptions,
  leafSize = LEAF_SIZE,
): Promise<SearchNode> {
  const grower = new Grower(regions);
  const root = leafOf(wholeCell(centres));
  await grow(grower, root, leafSize, Watch.over(options));
  return finished(root);
}
