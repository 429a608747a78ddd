import type { Vector } from "@polylaw/numerics";

export type Box = Readonly<Record<"min" | "max", Vector>>;

/** Finds the boxes that meet a box. An entry that is undefined meets none. */
export class BoxTree {
  private readonly boxes: readonly (Box | undefined)[];
  /** For each axis, twice the middle of each box. */
  private readonly middles: Float64Array[];
  /** Nodes come before their children. Each has its least and greatest value on each axis in turn. */
  private readonly bounds: Float64Array;
  /** For a leaf, the complement of its member; for another node, the next node that is not under it. */
  private readonly links: Int32Array;
  private readonly query: Float64Array;
  private count = 0;

  constructor(boxes: readonly (Box | undefined)[]) {
    const members = [...boxes.keys()].filter((k) => boxes[k]);
    this.boxes = boxes;
    this.middles = (boxes[members[0]]?.min ?? []).map((_, j) =>
      Float64Array.from(boxes, (box) => (box ? box.min[j] + box.max[j] : 0)),
    );
    this.query = new Float64Array(2 * this.middles.length);
    this.bounds = new Float64Array(2 * members.length * this.query.length);
    this.links = new Int32Array(2 * members.length);
    if (members.length > 0) this.add(members);
  }

  near({ min, max }: Box, reach: number): number[] {
    const { bounds, links, query, count } = this;
    const width = query.length;
    const found: number[] = [];
    for (let j = 0; j < width; j += 2) {
      query[j] = min[j >> 1] - reach;
      query[j + 1] = max[j >> 1] + reach;
    }
    for (let node = 0; node < count; ) {
      const start = node * width;
      const link = links[node];
      let j = 0;
      while (j < width && !(query[j] > bounds[start + j + 1] || query[j + 1] < bounds[start + j])) j += 2;
      if (j === width && link < 0) found.push(~link);
      node = j === width || link < 0 ? node + 1 : link;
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

  /** Returns where the new node's bounds start. */
  private add(members: number[]): number {
    const { bounds, links } = this;
    const width = this.query.length;
    const node = this.count++;
    const start = node * width;
    if (members.length === 1) {
      const { min, max } = this.boxes[members[0]] as Box;
      for (let j = 0; j < width; j++) bounds[start + j] = (j & 1 ? max : min)[j >> 1];
      links[node] = ~members[0];
      return start;
    }
    const middles = this.widestOf(members);
    members.sort((a, b) => middles[a] - middles[b]);
    const upper = this.add(members.slice(members.length >> 1));
    const lower = this.add(members.slice(0, members.length >> 1));
    for (let j = 0; j < width; j++)
      bounds[start + j] = (j & 1 ? Math.max : Math.min)(bounds[upper + j], bounds[lower + j]);
    links[node] = this.count;
    return start;
  }
}
