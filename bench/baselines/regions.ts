import type { LeastDistanceProgram, RegionOutline } from "@polylaw/kernels";
import { copyRow, dot, TOLERANCE } from "./dense.js";
import { RedundancyRemoval } from "./redundancy-removal.js";
import { RowBasis } from "./row-basis.js";

/** Every feasible parameter lies in the box of this half-width. */
const BOX_RADIUS = 1.05;

/** Builds critical regions. It has no tie rule and no refinement, which generic programs do not need. */
class RegionBuilder {
  private readonly program: LeastDistanceProgram;
  private readonly basis: RowBasis;
  private readonly redundancy: RedundancyRemoval;
  /** Affine functions of the parameter, one a column: the optimum, the multipliers, and one slack. */
  private readonly V: Float64Array;
  private readonly Y: Float64Array;
  private readonly margin: Float64Array;
  private readonly rows: Float64Array;
  private readonly sources: Int32Array;

  constructor(program: LeastDistanceProgram) {
    const { M, D, domain } = program;
    const capacity = M.rows + domain.rows;
    this.program = program;
    this.basis = new RowBasis(M.columns);
    this.redundancy = new RedundancyRemoval(D.columns - 1, capacity, BOX_RADIUS);
    this.V = new Float64Array(M.columns * D.columns);
    this.Y = new Float64Array(M.columns * D.columns);
    this.margin = new Float64Array(D.columns);
    this.rows = new Float64Array(capacity * D.columns);
    this.sources = new Int32Array(capacity);
  }

  build(active: readonly number[]): RegionOutline {
    if (!this.solve(active)) return { shape: "singular", facets: [] };
    const count = this.collectRows(active);
    const radius = count < 0 ? -1 : this.redundancy.inscribe(this.rows, count);
    if (radius < TOLERANCE.radius) return { shape: radius < -TOLERANCE.empty ? "empty" : "flat", facets: [] };
    const facets: number[] = [];
    for (const row of this.redundancy.findFacets()) facets.push(this.sources[row]);
    return { shape: "full", facets };
  }

  /** With the active rows M = L Q: Y = L^-1 D, V = Q'Y, and then the multipliers Y = -L'^-1 Y. */
  private solve(active: readonly number[]): boolean {
    const { basis, V, Y } = this;
    const { M, D } = this.program;
    const { L, Q, size } = basis;
    const width = D.columns;
    const count = active.length;
    basis.reset();
    for (const row of active) {
      const distance = basis.split(M.data, row * size);
      if (distance <= TOLERANCE.rank) return false;
      basis.append(row, distance);
    }
    for (let j = 0; j < width; j++) {
      for (let i = 0; i < count; i++) {
        let sum = D.data[active[i] * width + j];
        for (let k = 0; k < i; k++) sum -= L[i * size + k] * Y[j * size + k];
        Y[j * size + i] = sum / L[i * size + i];
      }
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let k = 0; k < count; k++) sum += Q[k * size + i] * Y[j * size + k];
        V[j * size + i] = sum;
      }
      for (let i = count - 1; i >= 0; i--) {
        let sum = Y[j * size + i];
        for (let k = i + 1; k < count; k++) sum += L[k * size + i] * Y[j * size + k];
        Y[j * size + i] = -sum / L[i * size + i];
      }
    }
    return true;
  }

  /** The half-spaces in which each multiplier and slack is nonnegative. Returns their number, or -1 if one misses the box. */
  private collectRows(active: readonly number[]): number {
    const { V, Y, margin, rows, sources } = this;
    const { M, D, domain } = this.program;
    const size = M.columns;
    const width = D.columns;
    const last = width - 1;
    let count = 0;
    for (let i = 0, position = 0; i < M.rows; i++) {
      if (position < active.length && active[position] === i) {
        for (let j = 0; j < width; j++) margin[j] = Y[j * size + position];
        position++;
      } else
        for (let j = 0; j < width; j++) margin[j] = D.data[i * width + j] - dot(M.data, i * size, V, j * size, size);
      let variation = 0;
      for (let j = 0; j < last; j++) variation += BOX_RADIUS * Math.abs(margin[j]);
      if (margin[last] >= variation) continue;
      if (margin[last] <= -variation) return -1;
      const inverse = 1 / Math.sqrt(dot(margin, 0, margin, 0, last));
      for (let j = 0; j < last; j++) rows[count * width + j] = -inverse * margin[j];
      rows[count * width + last] = inverse * margin[last];
      sources[count++] = i;
    }
    copyRow(rows, count * width, domain.data, 0, domain.data.length);
    for (let i = 0; i < domain.rows; i++) sources[count++] = M.rows + i;
    return count;
  }
}

/** Each active set is in increasing order. */
export function buildRegions(
  program: LeastDistanceProgram,
  activeSets: readonly (readonly number[])[],
): RegionOutline[] {
  const builder = new RegionBuilder(program);
  return activeSets.map((active) => builder.build(active));
}
