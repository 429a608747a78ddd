import { type Cell, type CodedRegions, RegionSplitter, type Table, wholeCell } from "@polylaw/kernels";
import { type JobOptions, Watch } from "@polylaw/numerics";
import { PlaneChooser } from "./plane-chooser.js";

/** A binary tree of planes. Each leaf lists every region that meets its cell. */
export type SearchNode =
  { readonly plane: number; readonly below: SearchNode; readonly above: SearchNode } | { readonly regions: Int32Array };

/** By default, a cell with no more regions than this is not split. */
const LEAF_SIZE = 3;
const ATTEMPTS = 3;
/** The most branches that move from the quickest leaves to the slowest. */
const MAX_MOVES = 64;

/** The effort is bounded in region tests, and the size in the entries of all leaves. */
const maxTests = (regions: number): number => 1_000_000 + 100 * regions;
const maxEntries = (regions: number): number => 1000 + 32 * regions;

interface Growing {
  readonly regions: Int32Array;
  readonly depth: number;
  /** Of all its regions together. */
  readonly rows: number;
  /** It is let go once it has been split. */
  cell?: Cell;
  split?: { readonly plane: number; readonly below: Growing; readonly above: Growing };
}

function finished({ regions, split }: Growing): SearchNode {
  return split ? { plane: split.plane, below: finished(split.below), above: finished(split.above) } : { regions };
}

class Grower {
  readonly nodes: Growing[] = [];
  readonly chooser: PlaneChooser;
  private readonly starts: Int32Array;
  private readonly splitter: RegionSplitter;

  constructor(regions: CodedRegions) {
    this.starts = regions.starts;
    this.splitter = new RegionSplitter(regions);
    this.chooser = new PlaneChooser(regions, this.splitter);
  }

  leaf(cell: Cell): Growing {
    const { regions } = cell;
    let rows = 0;
    for (let i = 0; i < regions.length; i++) rows += this.starts[regions[i] + 1] - this.starts[regions[i]];
    const node = { regions, depth: cell.codes.length, rows, cell, split: undefined };
    this.nodes.push(node);
    return node;
  }

  /** A leaf's two halves, each with fewer regions than the whole; or none, if no plane is found to part it. */
  split(node: Growing): Growing[] {
    const cell = node.cell as Cell;
    for (let attempt = 0; attempt < ATTEMPTS && cell.codes.length < RegionSplitter.MAX_DEPTH; attempt++) {
      const plane = this.chooser.choose(cell);
      if (plane < 0) continue;
      const [below, above] = this.splitter.split(cell, plane).map((half) => this.leaf(half));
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

/**
 * Lowers the worst case at the same size: it splits the leaves with the most rows, and pays by joining pairs with few.
 * An evaluator's bound adds up the greatest depth, the longest list and the most rows.
 */
function level(grower: Grower): void {
  const byRows = (a: Growing, b: Growing): number => a.rows - b.rows;
  const leaves = grower.nodes.filter(({ split }) => !split).sort(byRows);
  let depth = leaves.reduce((most, leaf) => Math.max(most, leaf.depth), 0);
  let length = leaves.reduce((most, leaf) => Math.max(most, leaf.regions.length), 0);
  const heavy = leaves.slice(-MAX_MOVES - 1);
  const pairs = grower.nodes.filter(({ split }) => split && !split.below.split && !split.above.split).sort(byRows);
  const moved: Growing[] = [];
  let [least, kept] = [depth + length + heavy[heavy.length - 1].rows, 0];
  for (const pair of pairs.slice(0, MAX_MOVES)) {
    const leaf = heavy.pop() as Growing;
    const halves = pair.rows < leaf.rows ? grower.split(leaf) : [];
    if (halves.length === 0) break;
    heavy.push(...halves);
    moved.push(leaf);
    depth = Math.max(depth, leaf.depth + 1);
    length = Math.max(length, pair.regions.length);
    const bound = depth + length + Math.max(pair.rows, heavy.sort(byRows)[heavy.length - 1].rows);
    if (bound < least) [least, kept] = [bound, moved.length];
  }
  for (const node of [...moved.slice(kept), ...pairs.slice(0, kept)]) node.split = undefined;
}

/** `centres` has a point in each region. */
export async function buildSearchTree(
  regions: CodedRegions,
  centres: Table,
  options?: JobOptions,
  leafSize = LEAF_SIZE,
): Promise<SearchNode> {
  const grower = new Grower(regions);
  const root = grower.leaf(wholeCell(centres));
  await grow(grower, root, leafSize, Watch.over(options));
  level(grower);
  return finished(root);
}
