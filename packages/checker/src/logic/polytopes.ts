// Bounded polytopes, and a tree of their boxes.
import type { Box, Row } from "./ball.js";
import { areApart, hullOf } from "./boxes.js";

/** The points of the box at which no row is above zero. */
export interface Polytope {
  readonly rows: readonly Row[];
  readonly box: Box;
}

type Node = { readonly box: Box; readonly children: readonly Node[]; readonly set?: number };

function joined(nodes: readonly Node[], axis: number, axes: number): Node {
  if (nodes.length === 1) return nodes[0];
  const middleOf = ({ box }: Node): number => box.min[axis] + box.max[axis];
  const sorted = nodes.toSorted((first, second) => middleOf(first) - middleOf(second));
  const halves = [sorted.slice(0, nodes.length >> 1), sorted.slice(nodes.length >> 1)];
  const children = halves.map((half) => joined(half, (axis + 1) % axes, axes));
  return { box: hullOf(children[0].box, children[1].box), children };
}

/** One or more polytopes in the space of the first `states` entries. */
export class Union {
  readonly box: Box;
  private readonly root: Node;

  constructor(
    readonly sets: readonly Polytope[],
    readonly states: number,
  ) {
    const leaves = sets.map(({ box }, set) => ({ box, children: [], set }));
    this.root = joined(leaves, 0, states);
    this.box = this.root.box;
  }

  /** The sets whose boxes meet a box. */
  near(box: Box, node = this.root, found: number[] = []): number[] {
    if (areApart(node.box, box)) return found;
    if (node.set !== undefined) found.push(node.set);
    for (const child of node.children) this.near(box, child, found);
    return found;
  }
}
