import type { QpAnswers, QpBatch, SimplexBatch, SimplexMinima } from "@polylaw/kernels";
import { cholesky, copyRow, dot, multiply, solveLower, solveLowerTransposed, TOLERANCE } from "./dense.js";
import { RowBasis } from "./row-basis.js";

type Outcome = QpAnswers["outcomes"][number];
const { rank: dependent, primal: violation } = TOLERANCE;

/** The dual active-set method, on the least-distance form of min z'Hz/2 + f'z subject to G z <= w. */
class DualSolver {
  readonly z: Float64Array;
  readonly active: RowBasis;
  readonly multipliers: Float64Array;
  readonly rowScales: Float64Array;
  private readonly L: Float64Array;
  private readonly M: Float64Array;
  private readonly d: Float64Array;
  private readonly excess: Float64Array;
  private readonly shift: Float64Array;
  private readonly weights: Float64Array;
  private readonly direction: Float64Array;

  constructor(variables: number, rows: number) {
    const vectors = (length: number, count: number): Float64Array[] =>
      Array.from({ length: count }, () => new Float64Array(length));
    [this.z, this.multipliers, this.shift, this.weights, this.direction] = vectors(variables, 5);
    [this.rowScales, this.d, this.excess] = vectors(rows, 3);
    this.active = new RowBasis(variables);
    this.L = new Float64Array(variables * variables);
    this.M = new Float64Array(rows * variables);
  }

  prepare(H: Float64Array, G: Float64Array): boolean {
    const { L, M, shift: row, rowScales } = this;
    const size = row.length;
    copyRow(L, 0, H, 0, L.length);
    if (!cholesky(L, size)) return false;
    for (let i = 0; i < rowScales.length; i++) {
      copyRow(row, 0, G, i * size, size);
      solveLower(L, size, row);
      const scale = 1 / (Math.sqrt(dot(row, 0, row, 0, size)) || 1);
      for (let j = 0; j < size; j++) M[i * size + j] = scale * row[j];
      rowScales[i] = scale;
    }
    return true;
  }

  /** Solves for row k of f and of w. */
  solve(f: Float64Array, w: Float64Array, k: number): Outcome {
    const { L, M, d, z, shift, rowScales } = this;
    const size = z.length;
    copyRow(shift, 0, f, k * size, size);
    solveLower(L, size, shift);
    multiply(d, M, d.length, shift);
    for (let i = 0; i < d.length; i++) d[i] += w[k * d.length + i] * rowScales[i];
    for (let j = 0; j < size; j++) z[j] = 0;
    this.active.reset();
    let turns = 50 + 20 * (d.length + size);
    for (let row = this.mostViolated(); row >= 0; row = this.mostViolated()) {
      if (!this.enter(row)) return "infeasible";
      if (--turns === 0) return "stalled";
    }
    for (let j = 0; j < size; j++) z[j] -= shift[j];
    solveLowerTransposed(L, size, z);
    return "optimal";
  }

  private mostViolated(): number {
    const { excess, d, z, active } = this;
    multiply(excess, this.M, d.length, z);
    for (let i = 0; i < active.count; i++) excess[active.labels[i]] = -Infinity;
    let row = -1;
    for (let i = 0, worst = violation * Math.sqrt(dot(z, 0, z, 0, z.length)); i < d.length; i++) {
      if (excess[i] - d[i] <= worst) continue;
      worst = excess[i] - d[i];
      row = i;
    }
    return row;
  }

  private enter(row: number): boolean {
    const { M, z, active, multipliers, weights, direction } = this;
    const size = z.length;
    for (let multiplier = 0; ; ) {
      const distance = active.split(M, row * size);
      let length =
        distance > dependent ? (dot(M, row * size, z, 0, size) - this.d[row]) / (distance * distance) : Infinity;
      let leaving = -1;
      active.weights(weights);
      for (let i = 0; i < active.count; i++) {
        if (weights[i] <= dependent || multipliers[i] >= length * weights[i]) continue;
        length = Math.max(0, multipliers[i]) / weights[i];
        leaving = i;
      }
      if (length === Infinity) return false;
      if (distance > dependent) {
        active.remainder(direction);
        for (let j = 0; j < size; j++) z[j] -= length * direction[j];
      }
      for (let i = 0; i < active.count; i++) multipliers[i] -= length * weights[i];
      multiplier += length;
      if (leaving < 0) {
        multipliers[active.count] = multiplier;
        active.append(row, distance);
        return true;
      }
      active.remove(leaving);
      copyRow(multipliers, leaving, multipliers, leaving + 1, active.count - leaving);
    }
  }
}

export function solveQps({ H, G, f, w }: QpBatch): QpAnswers {
  const solver = new DualSolver(H.rows, G.rows);
  const convex = solver.prepare(H.data, G.data);
  const [points, multipliers] = [f, w].map((like) => ({ ...like, data: new Float64Array(like.data.length) }));
  const outcomes: Outcome[] = [];
  for (let k = 0; k < f.rows; k++) {
    outcomes.push(convex ? solver.solve(f.data, w.data, k) : "not-convex");
    copyRow(points.data, k * H.rows, solver.z, 0, H.rows);
    for (let i = 0; i < solver.active.count; i++) {
      const row = solver.active.labels[i];
      multipliers.data[k * G.rows + row] = solver.multipliers[i] * solver.rowScales[row];
    }
  }
  return { outcomes, points, multipliers };
}

/** With the edges E from the first vertex, x = first + E't, t >= 0 and sum t <= 1. */
export function minimizeOnSimplices({ H, f, vertices, corners }: SimplexBatch): SimplexMinima {
  const [size, count, edgeCount] = [H.rows, vertices.rows / corners, corners - 1];
  const solver = new DualSolver(edgeCount, corners);
  const G = new Float64Array(corners * edgeCount).fill(1, edgeCount * edgeCount);
  for (let i = 0; i < edgeCount; i++) G[i * edgeCount + i] = -1;
  const w = new Float64Array(corners).fill(1, edgeCount);
  const [edges, edgeH, edgeF, x, image, points, values] = [
    edgeCount * size,
    edgeCount * edgeCount,
    edgeCount,
    size,
    size,
    count * size,
    count,
  ].map((length) => new Float64Array(length));
  const [linear, corner] = [Float64Array.from(f), vertices.data];
  const outcomes: Outcome[] = [];
  for (let k = 0, first = 0; k < count; k++, first += corners * size) {
    for (let i = 0; i < edgeCount; i++) {
      for (let j = 0; j < size; j++)
        x[j] = edges[i * size + j] = corner[first + (i + 1) * size + j] - corner[first + j];
      multiply(image, H.data, size, x);
      for (let j = 0; j <= i; j++) edgeH[i * edgeCount + j] = dot(edges, j * size, image, 0, size);
    }
    copyRow(x, 0, corner, first, size);
    for (let j = 0; j < size; j++) image[j] = dot(H.data, j * size, x, 0, size) + linear[j];
    multiply(edgeF, edges, edgeCount, image);
    outcomes.push(solver.prepare(edgeH, G) ? solver.solve(edgeF, w, 0) : "not-convex");
    for (let i = 0; i < edgeCount; i++) for (let j = 0; j < size; j++) x[j] += solver.z[i] * edges[i * size + j];
    multiply(image, H.data, size, x);
    values[k] = dot(image, 0, x, 0, size) / 2 + dot(linear, 0, x, 0, size);
    copyRow(points, k * size, x, 0, size);
  }
  return { outcomes, points: { rows: count, columns: size, data: points }, values };
}
