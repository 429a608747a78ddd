// Bounded polytopes, and a tree of their boxes.
import { type Box, difference, identity, negated, type Row } from "./ball.js";

/** The points of the box at which no row is above zero. */
export interface Polytope {
  readonly rows: readonly Row[];
  readonly box: Box;
}

/** The rows of a box's first entries: its maxima, and then its minima. */
export function rowsOfBox({ min, max }: Box, entries = min.length): Row[] {
  const axes = identity(min.length + 1);
  const above = (bounds: readonly number[]): Row[] =>
    axes.slice(0, entries).map((axis, j) => difference(axis, axes[min.length], bounds[j]));
  return [...above(max), ...above(min).map(negated)];
}

/** The faces of a box on which one of its first entries is at a bound. */
export const facesOf = ({ min, max }: Box, entries = min.length): Box[] =>
  min.slice(0, entries).flatMap((low, j) => [
    { min: min.with(j, max[j]), max },
    { min, max: max.with(j, low) },
  ]);

export const areApart = (first: Box, second: Box): boolean =>
  first.min.some((low, j) => low > second.max[j] || first.max[j] < second.min[j]);

export const isWithin = (inner: Box, outer: Box): boolean =>
  outer.min.every((low, j) => low <= inner.min[j] && inner.max[j] <= outer.max[j]);

export const hullOf = (boxes: readonly Box[]): Box =>
  boxes.reduce((first, second) => ({
    min: first.min.map((low, j) => Math.min(low, second.min[j])),
    max: first.max.map((high, j) => Math.max(high, second.max[j])),
  }));

type Node = { readonly box: Box; readonly children: readonly Node[]; readonly set?: number };

function joined(nodes: readonly Node[], axis: number, axes: number): Node {
  if (nodes.length === 1) return nodes[0];
  const middleOf = ({ box }: Node): number => box.min[axis] + box.max[axis];
  const sorted = nodes.toSorted((first, second) => middleOf(first) - middleOf(second));
  const halves = [sorted.slice(0, nodes.length >> 1), sorted.slice(nodes.length >> 1)];
  const children = halves.map((half) => joined(half, (axis + 1) % axes, axes));
  return { box: hullOf(children.map(({ box }) => box)), children };
}

/** One or more polytopes in the space of the first `states` entries. */
export class Union {
  readonly box: Box;
  private tree: Node | undefined;

  constructor(
    readonly sets: readonly Polytope[],
    readonly states: number,
  ) {
    this.box = hullOf(sets.map(({ box }) => box));
  }

  private get root(): Node {
    const leaves = (): Node[] => this.sets.map(({ box }, set) => ({ box, children: [], set }));
    this.tree ??= joined(leaves(), 0, this.states);
    return this.tree;
  }

  /** The sets whose boxes meet a box. */
  near(box: Box, node = this.root, found: number[] = []): number[] {
    if (areApart(node.box, box)) return found;
    if (node.set !== undefined) found.push(node.set);
    for (const child of node.children) this.near(box, child, found);
    return found;
  }
}
