// A search tree as tables of indices, in which equal subtrees and equal ends of lists stand once.
import type { MinimaxNode, RowList } from "@polylaw/geometry/internal";

export interface FlatTree {
  /** The planes in use, in the order of their new numbers. */
  readonly planes: readonly number[];
  /** A place is an index into `branches`, or that table's length plus an index into `leaves`. */
  readonly root: number;
  /** Three entries for each branch: its plane, and the places below and above it. */
  readonly branches: readonly number[];
  /** Each entry is twice an index into `codes`, plus one if it ends its leaf. */
  readonly leaves: readonly number[];
  /** The codes of a region's rows; and then twice the number of planes, plus the region's number. */
  readonly codes: readonly number[];
}

/** A longer list seldom ends another, and to look for it would take much memory. */
const LONGEST_SHARED = 16;

/** Some lists in one table, and where each starts. A list's last entry must tell that it is the last. */
function joined(lists: readonly (readonly number[])[]): { entries: number[]; starts: number[] } {
  const [entries, starts]: number[][] = [[], []];
  const places = new Map<string, number>();
  const wanted = new Set(lists.flatMap((list) => (list.length > LONGEST_SHARED ? [] : `${list}`)));
  for (const k of [...lists.keys()].sort((a, b) => lists[b].length - lists[a].length)) {
    const list = lists[k];
    starts[k] = (list.length > LONGEST_SHARED ? undefined : places.get(`${list}`)) ?? entries.length;
    if (starts[k] < entries.length) continue;
    for (const entry of list) entries.push(entry);
    for (let i = list.length - 1, end = ""; i >= Math.max(0, list.length - LONGEST_SHARED); i--) {
      end = end ? `${list[i]},${end}` : `${list[i]}`;
      if (wanted.has(end)) places.set(end, starts[k] + i);
    }
  }
  return { entries, starts };
}

/** Planes for which `isLate` holds get the last numbers. */
export function flattenTree(root: MinimaxNode, isLate: (plane: number) => boolean): FlatTree {
  const [used, rowLists] = [new Set<number>(), new Map<RowList, number>()];
  const leafNodes: (readonly RowList[])[] = [];
  const [triples, numberOfTriple] = [[] as number[][], new Map<string, number>()];
  const numberOfLeaf = new Map<string, number>();
  /** A branch's number, or the complement of a leaf's. */
  const visit = (node: MinimaxNode): number => {
    if ("plane" in node) {
      used.add(node.plane);
      const triple = [node.plane, visit(node.below), visit(node.above)];
      if (!numberOfTriple.has(`${triple}`)) numberOfTriple.set(`${triple}`, triples.push(triple) - 1);
      return numberOfTriple.get(`${triple}`) as number;
    }
    for (const list of node.lists) if (!rowLists.has(list)) rowLists.set(list, rowLists.size);
    const key = node.lists.map((list) => rowLists.get(list)).join();
    if (!numberOfLeaf.has(key)) numberOfLeaf.set(key, leafNodes.push(node.lists) - 1);
    return ~(numberOfLeaf.get(key) as number);
  };
  const top = visit(root);
  for (const { codes } of rowLists.keys()) for (const code of codes) used.add(code >> 1);
  const planes = [...used].sort((a, b) => Number(isLate(a)) - Number(isLate(b)));
  const numberOf = new Map(planes.map((plane, k) => [plane, k]));
  const renumbered = (plane: number): number => numberOf.get(plane) as number;

  const codes = joined(
    [...rowLists.keys()].map(({ codes: own, region }) => [
      ...own.map((code) => 2 * renumbered(code >> 1) + (code & 1)),
      2 * planes.length + region,
    ]),
  );
  const leaves = joined(
    leafNodes.map((lists) =>
      lists.map((list, i) => 2 * codes.starts[rowLists.get(list) as number] + Number(i === lists.length - 1)),
    ),
  );
  const placeOf = (number: number): number => (number < 0 ? 3 * triples.length + leaves.starts[~number] : 3 * number);
  return {
    planes,
    root: placeOf(top),
    branches: triples.flatMap(([plane, below, above]) => [renumbered(plane), placeOf(below), placeOf(above)]),
    leaves: leaves.entries,
    codes: codes.entries,
  };
}
