import type { Box } from "@polylaw/systems";

const LEAF_SIZE = 4;

/** A leaf has a member, and the others have children. */
interface Node extends Box {
  readonly member: number;
  readonly children: readonly Node[];
}

const NONE: readonly Node[] = [];

/** Finds the boxes that meet a box. An entry that is undefined meets none. */
export class BoxTree {
  private readonly boxes: readonly (Box | undefined)[];
  /** For each axis, twice the middle of each box. */
  private readonly middles: Float64Array[];
  private readonly root: Node | undefined;

  constructor(boxes: readonly (Box | undefined)[]) {
    const members = [...boxes.keys()].filter((k) => boxes[k]);
    this.boxes = boxes;
    this.middles = (boxes[members[0]]?.min ?? []).map((_, j) =>
      Float64Array.from(boxes, (box) => (box ? box.min[j] + box.max[j] : 0)),
    );
    this.root = members.length > 0 ? this.nodeOf(members) : undefined;
  }

  near({ min, max }: Box, reach: number): number[] {
    const found: number[] = [];
    const pending = this.root ? [this.root] : [];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const { min: low, max: high, children } = node;
      let j = min.length - 1;
      while (j >= 0 && !(min[j] > high[j] + reach || max[j] < low[j] - reach)) j--;
      if (j >= 0) continue;
      if (children.length === 0) found.push(node.member);
      for (let k = 0; k < children.length; k++) pending.push(children[k]);
    }
    return found;
  }

  /** The middles along the axis on which the members lie furthest apart. */
  private widestOf(members: readonly number[]): Float64Array {
    let [widest, most] = [this.middles[0], -1];
    for (const middles of this.middles) {
      let [sum, spread] = [0, 0];
      for (let i = 0; i < members.length; i++) sum += middles[members[i]];
      for (let i = 0; i < members.length; i++) spread += Math.abs(middles[members[i]] - sum / members.length);
      if (spread > most) [widest, most] = [middles, spread];
    }
    return widest;
  }

  private nodeOf(members: number[]): Node {
    if (members.length === 1) {
      const { min, max } = this.boxes[members[0]] as Box;
      return { min, max, member: members[0], children: NONE };
    }
    const middles = this.widestOf(members);
    members.sort((a, b) => middles[a] - middles[b]);
    const half = members.length >> 1;
    const parts = members.length <= LEAF_SIZE ? members.map((k) => [k]) : [members.slice(0, half), members.slice(half)];
    const children = parts.map((part) => this.nodeOf(part));
    const [min, max] = [children[0].min.slice(), children[0].max.slice()];
    for (const child of children) {
      for (let j = 0; j < min.length; j++) {
        min[j] = Math.min(min[j], child.min[j]);
        max[j] = Math.max(max[j], child.max[j]);
      }
    }
    return { min, max, member: -1, children };
  }
}
