// The continuous functions that are affine on each cell. Across a facet h = 0 such a function can only change by a
// multiple of h: its bend. So a tree of facets has one free number for each, and every other facet takes some away.
// That removes the paper's equalities, and with them its multipliers, before any program is solved.
import { dot, REDUCTION_TOLERANCE, type Vector } from "@polylaw/numerics/internal";
import type { NormalisedLaw } from "@polylaw/verify/internal";
import type { Complex, Facet } from "./complex.js";

/** Each cell's affine function in turn, over [t, 1]. */
export type Surface = Float64Array;

/** The multiple of the facet's row by which a surface changes across it. */
export function bendOf(surface: Surface, { from, to, row }: Facet): number {
  let sum = 0;
  for (let j = 0; j < row.length; j++) sum += row[j] * (surface[to * row.length + j] - surface[from * row.length + j]);
  return sum / dot(row, row);
}

export function heightOn(surface: Surface, cell: number, point: Vector): number {
  let sum = 0;
  for (let j = 0; j < point.length; j++) sum += point[j] * surface[cell * point.length + j];
  return sum;
}

/** Narrows a basis to the surfaces that are continuous across one more facet. */
function close(basis: Surface[], facet: Facet, charge: (work: number) => void): void {
  const { from, to, row } = facet;
  const width = row.length;
  const mismatchOf = (surface: Surface, j: number, bend = bendOf(surface, facet)): number => {
    const [near, far] = [surface[from * width + j], surface[to * width + j]];
    return far - near - bend * row[j];
  };
  const sizeOf = (surface: Surface): number =>
    row.reduce(
      (most, _, j) => Math.max(most, Math.abs(surface[from * width + j]), Math.abs(surface[to * width + j])),
      1,
    );
  for (let turn = 0; turn < width; turn++) {
    let [pivot, column, worst] = [-1, 0, 0];
    for (let k = 0; k < basis.length; k++) {
      const surface = basis[k];
      const bend = bendOf(surface, facet);
      for (let j = 0; j < width; j++) {
        const mismatch = Math.abs(mismatchOf(surface, j, bend));
        if (mismatch > worst && mismatch > REDUCTION_TOLERANCE.liftingJump * sizeOf(surface))
          [pivot, column, worst] = [k, j, mismatch];
      }
    }
    charge(2 * basis.length * width);
    if (pivot < 0) return;
    const [gone] = basis.splice(pivot, 1);
    const own = mismatchOf(gone, column);
    for (const surface of basis) {
      const factor = mismatchOf(surface, column) / own;
      if (Math.abs(factor) < Number.EPSILON) continue;
      for (let i = 0; i < surface.length; i++) surface[i] -= factor * gone[i];
      charge(surface.length / 8);
    }
  }
}

/** A basis of the surfaces that are zero on the first cell. */
export function continuousSurfaces({ space }: NormalisedLaw, { cells, facets }: Complex): Surface[] {
  const width = space.whole.rows.length;
  const around = cells.map((): Facet[] => []);
  for (const facet of facets) for (const cell of [facet.from, facet.to]) around[cell].push(facet);
  const basis: Surface[] = [];
  const addSurface = (cell: number, row: Vector): void => {
    basis.push(new Float64Array(cells.length * width));
    basis[basis.length - 1].set(row, cell * width);
  };
  const placed = new Set<number>();
  for (const root of cells.keys()) {
    if (placed.has(root)) continue;
    if (root > 0) for (const axis of space.whole.rows) addSurface(root, axis);
    placed.add(root);
    for (const queue = [root]; queue.length > 0; ) {
      const parent = queue.shift() ?? 0;
      for (const facet of around[parent]) {
        const child = facet.from + facet.to - parent;
        if (placed.has(child)) continue;
        for (const surface of basis) surface.copyWithin(child * width, parent * width, (parent + 1) * width);
        addSurface(child, facet.row);
        for (const other of around[child])
          if (other !== facet && placed.has(other.from + other.to - child))
            close(basis, other, (work) => space.charge(work));
        placed.add(child);
        queue.push(child);
      }
    }
  }
  return basis;
}
