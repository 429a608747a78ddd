// A polytope and parts of it, held as rows and measured by LPs, so that no vertex is needed.
// Each answer is a bound by weak duality, which holds however inexact the solver is: a part is only ever taken too large.
import { type Dual, type Extent, inscribeBall, maximizeEach, type Table } from "@polylaw/kernels";
import { dot, filled, identity, type Matrix, multiply, norm, scaled, type Vector } from "@polylaw/numerics";
import { cubeRows } from "../rows.js";
import { type Packed, Polytope, pack } from "./polytope.js";
import type { WorkLimit } from "./work-limit.js";

/** In the units of `WorkLimit`: of a call, and for each entry of the rows and each dimension. */
const WORK = { ofCall: 500, ofEntry: 0.25 };

interface Part {
  /** How many of the rows are its own or an earlier part's. */
  readonly rows: number;
  readonly centre: Vector;
  /** A box around it. */
  min: Vector;
  max: Vector;
}

class LpStack {
  work = 0;
  private readonly dimension: number;
  private readonly parts: Part[];
  /** Rows [a, b] for a . t <= b, with a of unit length. */
  private data = new Float64Array(0);

  /** The first polytope is the box of that radius. */
  constructor(dimension: number, radius: number) {
    this.dimension = dimension;
    const sides = cubeRows(dimension, -radius);
    this.data = Float64Array.from(sides.flat());
    const [min, max] = [filled(dimension, -radius), filled(dimension, radius)];
    this.parts = [{ rows: sides.length, centre: filled(dimension), min, max }];
  }

  private get top(): Part {
    return this.parts[this.parts.length - 1];
  }

  private reserve(rows: number): void {
    if (rows * (this.dimension + 1) <= this.data.length) return;
    const larger = new Float64Array(2 * rows * (this.dimension + 1));
    larger.set(this.data);
    this.data = larger;
  }

  /** The rows, for some LPs whose work is counted. */
  private halfSpaces(rows: number, programs: number): Table {
    const columns = this.dimension + 1;
    this.work += programs * (WORK.ofCall + WORK.ofEntry * rows * columns * columns);
    return { rows, columns, data: this.data.subarray(0, rows * columns) };
  }

  /** d . t is at most y . b + (d - y A) . t for any y >= 0, and the last term is bounded on the box. */
  private dualBound(direction: Vector, { held, multipliers }: Dual): number {
    const { data, dimension } = this;
    const { min, max } = this.top;
    const rest = [...direction];
    let [bound, weight] = [0, 1];
    for (const [k, row] of held.entries()) {
      const [y, start] = [Math.max(0, multipliers[k]), row * (dimension + 1)];
      for (let j = 0; j < dimension; j++) rest[j] -= y * data[start + j];
      bound += y * data[start + dimension];
      weight += y;
    }
    for (let j = 0; j < dimension; j++) bound += rest[j] * (rest[j] > 0 ? max[j] : min[j]);
    return bound + 4 * (dimension + 1) * Number.EPSILON * weight;
  }

  /** An upper bound of each row . [t, 1] on the last part. */
  highest(rows: readonly Vector[]): number[] {
    const { dimension, top } = this;
    const lengths = rows.map((row) => norm(row.slice(0, -1)));
    const directions = rows.map((row, i) => scaled(row.slice(0, -1), 1 / lengths[i]));
    const sloped = directions.filter((_, i) => lengths[i] > 0);
    const objectives = { rows: sloped.length, columns: dimension, data: Float64Array.from(sloped.flat()) };
    const answers = maximizeEach(this.halfSpaces(top.rows, sloped.length), top.centre, objectives);
    let next = 0;
    return rows.map((row, i) => {
      if (lengths[i] === 0) return row[dimension];
      const onBox = this.dualBound(directions[i], { held: [], multipliers: [] });
      const answer = answers[next++];
      const byLp = answer.outcome === "optimal" ? this.dualBound(directions[i], answer) : onBox;
      return row[dimension] + lengths[i] * (Number.isNaN(byLp) ? onBox : Math.min(byLp, onBox));
    });
  }

  /** Pushes the part on which no row is above the level. False, with nothing pushed, if there is none. */
  push({ rows, columns, data: given }: Table, level: number): boolean {
    const { dimension, top } = this;
    const { min, max } = top;
    this.reserve(top.rows + rows);
    let count = top.rows;
    for (let start = 0; start < rows * columns; start += columns) {
      const bound = level - given[start + dimension];
      let [least, most, square] = [0, 0, 0];
      for (let j = 0; j < dimension; j++) {
        const entry = given[start + j];
        least += entry * (entry > 0 ? min[j] : max[j]);
        most += entry * (entry > 0 ? max[j] : min[j]);
        square += entry * entry;
      }
      const length = Math.sqrt(square);
      if (least > bound + 4 * columns * Number.EPSILON * length) return false;
      if (most <= bound) continue;
      for (let j = 0; j < dimension; j++) this.data[count * columns + j] = given[start + j] / length;
      this.data[count++ * columns + dimension] = bound / length;
    }
    const ball = count > top.rows ? inscribeBall(this.halfSpaces(count, 1), 1) : undefined;
    if (ball && ball.radius < 0 && this.dualBound(filled(dimension), ball) < 0) return false;
    this.parts.push({ rows: count, centre: ball && !Number.isNaN(ball.radius) ? ball.centre : top.centre, min, max });
    return true;
  }

  pop(): void {
    this.parts.pop();
  }

  /** Of the image under a map; or of the part itself, whose box is then kept. */
  extent(map?: readonly Vector[]): Extent {
    const { top } = this;
    const rows = map ?? identity(this.dimension + 1);
    const heights = this.highest([...rows, ...rows.map((row) => scaled(row, -1))]);
    const [max, min] = [heights.slice(0, rows.length), scaled(heights.slice(rows.length), -1)];
    if (!map) [top.min, top.max] = [min, max];
    return { min, max, middle: rows.map((row) => dot(row, [...top.centre, 1])) };
  }
}

export class LpPolytope extends Polytope {
  protected readonly stack: LpStack;

  /** It starts as the box of radius 2. */
  constructor(dimension: number, workLimit: WorkLimit) {
    super(dimension, workLimit);
    this.stack = new LpStack(dimension, 2);
  }

  private pulledBack(rows: Packed, map: Packed): Packed {
    return map === this.whole ? rows : pack(multiply(rows.rows, map.rows), this.whole.rows.length);
  }

  protected push(rows: Packed, map: Packed, slack: number): boolean {
    return this.stack.push(this.pulledBack(rows, map).table, slack);
  }

  broken(rows: Packed, map: Packed, slack: number): Matrix {
    const heights = this.stack.highest(this.pulledBack(rows, map).rows);
    return rows.rows.filter((_, i) => !(heights[i] <= slack));
  }

  extent(map: Packed = this.whole): Extent {
    return this.stack.extent(map === this.whole ? undefined : map.rows);
  }
}
