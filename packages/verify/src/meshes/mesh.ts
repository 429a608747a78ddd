// Simplices that tile a box: those of Kuhn on a grid, reflected from cell to cell, and then halved again and again.
// By Maubach's rule the shapes repeat, and if no corner lies on another cell's edge, neighbours share whole faces.
import type { PackedMesh } from "@polylaw/kernels";
import { filled, InputError, type Matrix, PROOF_TOLERANCE, range, type Vector } from "@polylaw/numerics/internal";

export const MAX_AXES = 4;
export const MAX_CELLS = 2_000_000;
/** No cell is thinner than its root by more halvings than this, which bounds the rounding of its coordinates. */
export const MAX_HALVINGS = 22;
/** No sum or product of numbers within this size overflows in a check. */
export const MAX_VALUE = 1e100;

const SPLIT = "+";
/** A letter names an edge that is halved against the rule, as all below it must then be. Each is two corners, as the digits of a number in base 8. */
const LETTERS = "abcdefghij";
const EDGES = [0o01, 0o02, 0o12, 0o03, 0o13, 0o23, 0o04, 0o14, 0o24, 0o34];

const orderings = (items: Vector): Matrix =>
  items.length < 2
    ? [items]
    : items.flatMap((item, k) => orderings(items.toSpliced(k, 1)).map((rest) => [item, ...rest]));

export const gridOf = (counts: Vector): Matrix =>
  counts.reduce<Matrix>((places, count) => places.flatMap((place) => range(count).map((k) => [...place, k])), [[]]);

export function grown<Numbers extends Int32Array | Float64Array>(array: Numbers, length: number): Numbers {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => Numbers)(Math.ceil(1.5 * length));
  larger.set(array);
  return larger;
}

export class Mesh {
  readonly axes: number;
  readonly roots: number;
  nodeCount = 0;
  pointCount = 0;
  points = new Float64Array(0);
  corners = new Int32Array(0);
  children = new Int32Array(0);
  /** How often each node's root was halved to make it, where a split against the rule counts for each axis. */
  depths = new Int32Array(0);
  volumes = new Float64Array(0);
  /** The two ends of the edge that each point halves. */
  parents = new Int32Array(0);
  private edges = new Int32Array(0);
  private readonly rootPoints: number;
  private readonly rootRows: Float64Array;
  private readonly midpoints = new Map<number, number>();

  /** Each axis's breaks rise, and one of them is zero. The roots beside the origin have it as their first corner. */
  constructor(breaks: Matrix) {
    const axes = breaks.length;
    const counts = breaks.map(({ length }) => length);
    this.axes = axes;
    for (const place of gridOf(counts)) {
      const point = this.newPoint(0, 0);
      for (const [j, k] of place.entries()) this.points[point * axes + j] = breaks[j][k];
    }
    this.rootPoints = this.pointCount;
    const rows: number[] = [];
    for (const place of gridOf(counts.map((count) => count - 1))) {
      const from = place.map((k, j) => k + ((k + breaks[j].indexOf(0)) % 2));
      const to = place.map((k, j) => 2 * k + 1 - from[j]);
      const sides = breaks.map((own, j) => own[to[j]] - own[from[j]]);
      const ways = sides.map((side, j) =>
        filled(axes + 1)
          .with(j, 1 / side)
          .with(axes, -breaks[j][from[j]] / side),
      );
      const orders = orderings(range(axes));
      for (const order of orders) {
        const node = this.newNode(0, Math.abs(sides.reduce((a, b) => a * b)) / orders.length);
        const ladder = [filled(axes + 1).with(axes, 1), ...order.map((j) => ways[j]), filled(axes + 1)];
        for (let k = 0; k <= axes; k++) {
          const corner = range(axes).map((j) => (order.indexOf(j) < k ? to : from)[j]);
          this.corners[node * (axes + 1) + k] = corner.reduce((index, own, j) => index * counts[j] + own, 0);
          rows.push(...ladder[k].map((entry, j) => entry - ladder[k + 1][j]));
        }
      }
    }
    this.roots = this.nodeCount;
    this.rootRows = Float64Array.from(rows);
  }

  private newPoint(first: number, second: number): number {
    const point = this.pointCount++;
    this.points = grown(this.points, this.pointCount * this.axes);
    this.parents = grown(this.parents, 2 * this.pointCount);
    this.parents[2 * point] = first;
    this.parents[2 * point + 1] = second;
    return point;
  }

  private newNode(depth: number, volume: number): number {
    const node = this.nodeCount++;
    if (node === this.children.length) {
      [this.children, this.depths, this.edges] = [this.children, this.depths, this.edges].map((own) =>
        grown(own, node + 1),
      );
      this.volumes = grown(this.volumes, node + 1);
      this.corners = grown(this.corners, this.children.length * (this.axes + 1));
    }
    this.children[node] = -1;
    this.depths[node] = depth;
    this.volumes[node] = volume;
    return node;
  }

  get cellCount(): number {
    return (this.nodeCount + this.roots) / 2;
  }

  get packed(): PackedMesh {
    const { axes, nodeCount, roots, rootRows } = this;
    const [children, edges] = [this.children, this.edges].map((own) => own.subarray(0, nodeCount));
    const corners = this.corners.subarray(0, nodeCount * (axes + 1));
    return { points: this.pointsFrom(0), corners, children, edges, roots, rootRows };
  }

  pointsFrom(first: number): Float64Array {
    return this.points.subarray(first * this.axes, this.pointCount * this.axes);
  }

  pointAt(point: number): number[] {
    return range(this.axes).map((j) => this.points[point * this.axes + j]);
  }

  corner(node: number, k: number): number {
    return this.corners[node * (this.axes + 1) + k];
  }

  cornersOf(node: number): number[] {
    return range(this.axes + 1).map((k) => this.corner(node, k));
  }

  middleOf(node: number): number[] {
    const corners = this.cornersOf(node).map((point) => this.pointAt(point));
    return range(this.axes).map((j) => corners.reduce((sum, corner) => sum + corner[j], 0) / corners.length);
  }

  /** The least, over a node's corners, of a number that each point has. */
  least(node: number, numbers: ArrayLike<number>): number {
    let least = Infinity;
    for (let k = 0; k <= this.axes; k++) least = Math.min(least, numbers[this.corner(node, k)]);
    return least;
  }

  greatest(node: number, numbers: ArrayLike<number>): number {
    let most = -Infinity;
    for (let k = 0; k <= this.axes; k++) most = Math.max(most, numbers[this.corner(node, k)]);
    return most;
  }

  /** The nodes that have no children, from some node on. */
  cells(first = 0): number[] {
    const cells: number[] = [];
    for (let node = first; node < this.nodeCount; node++) if (this.children[node] < 0) cells.push(node);
    return cells;
  }

  /** By the rule, a node is halved on the edge from its first corner to this one. */
  farCorner(node: number): number {
    return this.axes - (this.depths[node] % this.axes);
  }

  private keyOf(first: number, second: number): number {
    return Math.min(first, second) * 2 ** 23 + Math.max(first, second);
  }

  /** The first child has the midpoint in place of the edge's second corner. The other drops its first, and moves the rest up. */
  split(node: number, first = 0, second = this.farCorner(node)): number {
    const { axes } = this;
    const [a, b] = [this.corner(node, first), this.corner(node, second)];
    let middle = this.midpoints.get(this.keyOf(a, b));
    if (middle === undefined) {
      middle = this.newPoint(a, b);
      this.midpoints.set(this.keyOf(a, b), middle);
      for (let j = 0; j < axes; j++)
        this.points[middle * axes + j] = (this.points[a * axes + j] + this.points[b * axes + j]) / 2;
    }
    const depth = this.depths[node] + (first === 0 && second === this.farCorner(node) ? 1 : axes);
    for (let side = 0; side < 2; side++) {
      const start = this.newNode(depth, this.volumes[node] / 2) * (axes + 1);
      for (let k = 0; k <= axes; k++)
        this.corners[start + k] =
          k === second ? middle : this.corner(node, side === 1 && k >= first && k < second ? k + 1 : k);
    }
    this.edges[node] = 8 * first + second;
    this.children[node] = this.nodeCount - 2;
    return this.nodeCount - 2;
  }

  /** Whether a corner of another cell lies in the middle of one of this cell's edges. */
  hasHangingCorner(cell: number): boolean {
    for (let second = 1; second <= this.axes; second++)
      for (let first = 0; first < second; first++)
        if (this.midpoints.has(this.keyOf(this.corner(cell, first), this.corner(cell, second)))) return true;
    return false;
  }

  /** The cell that holds a point, and the weights of its corners there. */
  locate(point: Vector): { cell: number; weights: Vector } | undefined {
    const { axes, rootRows } = this;
    const weights: number[] = [];
    let cell = 0;
    while (weights.length <= axes) {
      if (cell === this.roots) return undefined;
      const start = (cell * (axes + 1) + weights.length) * (axes + 1);
      const weight = point.reduce((sum, entry, j) => sum + entry * rootRows[start + j], rootRows[start + axes]);
      if (weight >= -PROOF_TOLERANCE.inSimplex) weights.push(weight);
      else [cell, weights.length] = [cell + 1, 0];
    }
    while (this.children[cell] >= 0) {
      const [first, second] = [this.edges[cell] >> 3, this.edges[cell] & 7];
      const [a, b] = [weights[first], weights[second]];
      cell = this.children[cell] + Number(a < b);
      if (a < b) weights.copyWithin(first, first + 1, second);
      weights[a < b ? second - 1 : first] = Math.abs(a - b);
      weights[second] = 2 * Math.min(a, b);
    }
    return { cell, weights };
  }

  /** The function that has some values at the mesh's points. */
  interpolate(point: Vector, values: ArrayLike<number>): { cell: number; value: number } | undefined {
    const found = this.locate(point);
    if (!found) return undefined;
    const { cell, weights } = found;
    return { cell, value: weights.reduce((sum, weight, k) => sum + weight * values[this.corner(cell, k)], 0) };
  }

  /** A symbol for each node, parents first. Also the points and the cells, in the order in which `grow` makes them again. */
  written(symbolOf: (cell: number) => string): { tree: string; points: number[]; cells: number[] } {
    const [symbols, points, cells]: [string[], Set<number>, number[]] = [[], new Set(range(this.rootPoints)), []];
    const visit = (node: number): void => {
      const [child, edge] = [this.children[node], this.edges[node]];
      if (child < 0) cells.push(node);
      symbols.push(child < 0 ? symbolOf(node) : edge === this.farCorner(node) ? SPLIT : LETTERS[EDGES.indexOf(edge)]);
      if (child < 0) return;
      points.add(this.corner(child, edge & 7));
      visit(child);
      visit(child + 1);
    };
    for (const root of range(this.roots)) visit(root);
    return { tree: symbols.join(""), points: [...points], cells };
  }

  /** Throws unless there is one for each point, and none is too large. */
  checkValues(field: string, values: Vector): void {
    if (values.length !== this.pointCount)
      throw new InputError(field, `needs ${this.pointCount} numbers: one for each point of the mesh`);
    if (values.some((value) => Math.abs(value) > MAX_VALUE))
      throw new InputError(field, `must each be within ${MAX_VALUE} of zero`);
  }

  /** Splits the roots as a tree says, and gives each cell with its symbol, which must be one of `leaves`. */
  grow(field: string, tree: string, leaves: string, mayBreakRule: boolean): [cell: number, symbol: string][] {
    if (tree.length > 2 * MAX_CELLS) throw new InputError(field, `has more than the limit of ${MAX_CELLS} cells`);
    const cells: [number, string][] = [];
    let place = 0;
    const visit = (node: number, isByRule: boolean): void => {
      const symbol = tree[place++] ?? "?";
      if (leaves.includes(symbol)) {
        cells.push([node, symbol]);
        return;
      }
      const edge =
        symbol === SPLIT && isByRule ? this.farCorner(node) : mayBreakRule ? EDGES[LETTERS.indexOf(symbol)] : undefined;
      if (edge === undefined || (edge & 7) > this.axes || this.depths[node] >= MAX_HALVINGS * this.axes)
        throw new InputError(field, `is not a mesh of up to ${MAX_HALVINGS} halvings, at character ${place}`);
      const child = this.split(node, edge >> 3, edge & 7);
      for (const half of [child, child + 1]) visit(half, symbol === SPLIT);
    };
    for (const root of range(this.roots)) visit(root, true);
    if (place < tree.length) throw new InputError(field, `goes on past its mesh, at character ${place + 1}`);
    return cells;
  }
}
