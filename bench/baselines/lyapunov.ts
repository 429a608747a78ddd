// The Lyapunov difference kernel, on Float64Array.
import type { DifferenceBatch, DifferenceBounds, Sign } from "@polylaw/kernels";

const MAX_DEPTH = 160;
const CAUTIOUS_DEPTH = 40;

/** target = left right, or with either of them transposed by its strides. All are square. */
function product(
  target: Float64Array,
  to: number,
  left: Float64Array,
  from: number,
  transposeLeft: boolean,
  right: Float64Array,
  start: number,
  transposeRight: boolean,
  order: number,
): void {
  const [leftRow, leftStep] = transposeLeft ? [1, order] : [order, 1];
  const [rightColumn, rightStep] = transposeRight ? [order, 1] : [1, order];
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < order; j++) {
      let sum = 0;
      for (
        let k = 0, a = from + i * leftRow, b = start + j * rightColumn;
        k < order;
        k++, a += leftStep, b += rightStep
      )
        sum += left[a] * right[b];
      target[to + i * order + j] = sum;
    }
  }
}

class SimplexBound {
  /** For each depth, the vertices and then the coefficients. */
  readonly levels: Float64Array;
  splits = 0;
  bound = 0;
  /** Where the witness is in `levels`. */
  witness = 0;
  private readonly corners: number;
  private readonly size: number;
  private edge = 0;

  constructor(corners: number) {
    this.corners = corners;
    this.size = corners * corners;
    this.levels = new Float64Array((MAX_DEPTH + 1) * 2 * this.size);
  }

  decide(): Sign {
    this.bound = -Infinity;
    for (let i = 0; i < this.corners; i++) if (this.refutes(0, i)) return "not-negative";
    return this.search(0, 0);
  }

  private refutes(level: number, corner: number): boolean {
    this.witness = level + corner * this.corners;
    return !(this.levels[this.witness + this.size + corner] < 0);
  }

  private search(level: number, start: number): Sign {
    const half = level + 2 * this.size;
    for (let depth = start + 1; !this.passes(level); depth++) {
      if (depth > MAX_DEPTH || --this.splits < 0) {
        this.witness = level + (this.edge >> 5) * this.corners;
        return "undecided";
      }
      if (depth > CAUTIOUS_DEPTH && depth & 1) this.chooseLongest(level);
      const i = this.edge >> 5;
      const j = this.edge & 31;
      this.levels.copyWithin(half, level, half);
      this.moveToMiddle(half, i, j);
      if (this.refutes(half, i)) return "not-negative";
      const sign = this.search(half, depth);
      if (sign !== "negative") return sign;
      this.moveToMiddle(level, j, i);
    }
    return "negative";
  }

  private passes(level: number): boolean {
    const { levels, corners } = this;
    const Q = level + this.size;
    let largest = levels[Q];
    let bulge = -Infinity;
    for (let i = 1; i < corners; i++) {
      const row = Q + i * corners;
      if (levels[row + i] > largest) largest = levels[row + i];
      for (let j = 0; j < i; j++) {
        const coefficient = levels[row + j];
        if (coefficient > largest) largest = coefficient;
        if (coefficient < 0) continue;
        const excess = 2 * coefficient - levels[row + i] - levels[Q + j * (corners + 1)];
        if (excess > bulge) {
          bulge = excess;
          this.edge = (i << 5) | j;
        }
      }
    }
    if (largest < 0 && largest > this.bound) this.bound = largest;
    return largest < 0;
  }

  private chooseLongest(level: number): void {
    const { levels, corners } = this;
    let longest = -1;
    for (let i = 1; i < corners; i++) {
      for (let j = 0; j < i; j++) {
        let length = 0;
        for (let k = 0; k < corners; k++)
          length += (levels[level + i * corners + k] - levels[level + j * corners + k]) ** 2;
        if (length > longest) {
          longest = length;
          this.edge = (i << 5) | j;
        }
      }
    }
  }

  private moveToMiddle(level: number, i: number, j: number): void {
    const { levels, corners, size } = this;
    const row = level + size + i * corners;
    for (let k = 0, own = level + i * corners, other = level + j * corners; k < corners; k++) {
      levels[own + k] = 0.5 * (levels[own + k] + levels[other + k]);
      levels[row + k] = 0.5 * (levels[row + k] + levels[other + size + k]);
    }
    levels[row + i] = 0.5 * (levels[row + i] + levels[row + j]);
    for (let k = 0; k < corners; k++) levels[level + size + k * corners + i] = levels[row + k];
  }
}

export function boundDifferences({ vertices, maps, before, after, splits }: DifferenceBatch): DifferenceBounds {
  const corners = vertices.columns;
  const [count, size] = [vertices.rows / corners, corners * corners];
  const simplex = new SimplexBound(corners);
  const [halfway, form] = [new Float64Array(size), new Float64Array(size)];
  const signs: Sign[] = [];
  const [bounds, witnesses] = [new Float64Array(count).fill(Infinity), new Float64Array(count * corners)];
  for (let k = 0, start = 0; k < count; k++, start += size) {
    product(halfway, 0, after.data, start, false, maps.data, start, false, corners);
    product(form, 0, maps.data, start, true, halfway, 0, false, corners);
    for (let entry = 0; entry < size; entry++) {
      form[entry] -= before.data[start + entry];
      simplex.levels[entry] = vertices.data[start + entry];
    }
    product(halfway, 0, vertices.data, start, false, form, 0, true, corners);
    product(simplex.levels, size, halfway, 0, false, vertices.data, start, true, corners);
    simplex.splits = splits;
    signs.push(simplex.decide());
    if (signs[k] === "negative") bounds[k] = simplex.bound;
    else for (let j = 0; j < corners; j++) witnesses[k * corners + j] = simplex.levels[simplex.witness + j];
  }
  return { signs, bounds, witnesses: { rows: count, columns: corners, data: witnesses } };
}
