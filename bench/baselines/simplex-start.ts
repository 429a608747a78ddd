// The first cone of an enumeration: that of the most independent rows.
import type { Table } from "@polylaw/kernels";
import { dot, solveLower, TOLERANCE } from "./dense.js";
import type { RowBasis } from "./row-basis.js";

export function spanRows(basis: RowBasis, A: Table): void {
  for (let furthest = 0; furthest >= 0 && basis.count < basis.size; ) {
    furthest = -1;
    for (let row = 0, largest: number = TOLERANCE.incidence; row < A.rows && 1.5 * largest < 1; row++) {
      const distance = basis.split(A.data, row * A.columns);
      if (distance > 1.5 * largest) [largest, furthest] = [distance, row];
    }
    if (furthest >= 0) basis.append(furthest, basis.split(A.data, furthest * A.columns));
  }
}

export function normalise(rays: Float64Array, start: number, size: number): void {
  const inverse = 1 / Math.sqrt(dot(rays, start, rays, start, size));
  for (let k = start; k < start + size; k++) rays[k] *= inverse;
}

/** Writes, over zeros, the unit ray that lies on all the rows of the basis but one. */
export function simplexRay({ Q, L, size, count }: RowBasis, position: number, rays: Float64Array, start: number): void {
  const values = new Float64Array(size).fill(1, position, position + 1);
  solveLower(L, count, values);
  for (let k = 0; k < count; k++) for (let j = 0; j < size; j++) rays[start + j] += values[k] * Q[k * size + j];
  normalise(rays, start, size);
}
