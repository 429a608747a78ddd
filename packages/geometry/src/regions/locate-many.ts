// Locates many points at once. They are split as by a k-d tree, and each part scans only the regions that its box may meet.
import { locatePoints, type PackedRegions, toTable } from "@polylaw/kernels";
import { countWork, type Matrix, range, TOLERANCE, type Vector } from "@polylaw/numerics/internal";

/** With fewer points or regions, a scan is quicker than a split. */
const LEAST = { points: 256, regions: 64 };
/** In more dimensions, a box meets most regions. */
const MAX_DIMENSION = 6;
const MAX_DEPTH = 60;

interface Box {
  readonly min: Vector;
  readonly max: Vector;
}

export const isWorthSplitting = ({ starts }: PackedRegions, points: Matrix): boolean =>
  points.length > 8 * LEAST.points && starts.length > 8 * LEAST.regions && points[0].length <= MAX_DIMENSION;

function boxOf(points: Matrix): Box {
  const side = (pick: (a: number, b: number) => number): number[] =>
    points[0].map((first, j) => points.reduce((most, point) => pick(most, point[j]), first));
  return { min: side(Math.min), max: side(Math.max) };
}

/** False only if the whole box breaks one row by more than the tolerance. */
function mayMeet({ starts, halfSpaces }: PackedRegions, region: number, { min, max }: Box, tolerance: number): boolean {
  const { columns, data } = halfSpaces;
  for (let row = starts[region]; row < starts[region + 1]; row++) {
    let least = -data[row * columns + min.length];
    let size = Math.abs(least);
    for (let j = 0; j < min.length; j++) {
      const weight = data[row * columns + j];
      const term = weight * (weight > 0 ? min[j] : max[j]);
      least += term;
      size += Math.abs(term);
    }
    if (least > tolerance + TOLERANCE.cancelled * size) return false;
  }
  return true;
}

function selected({ starts, halfSpaces: { columns, data } }: PackedRegions, regions: readonly number[]): PackedRegions {
  const own = new Int32Array(regions.length + 1);
  for (const [k, region] of regions.entries()) own[k + 1] = own[k] + starts[region + 1] - starts[region];
  const rows = own[regions.length];
  const kept = new Float64Array(rows * columns);
  for (let k = 0, to = 0; k < regions.length; k++)
    for (let from = starts[regions[k]] * columns; to < own[k + 1] * columns; ) kept[to++] = data[from++];
  return { starts: own, halfSpaces: { rows, columns, data: kept } };
}

/** Gives what a scan of all the regions would. */
export function locateMany(packed: PackedRegions, points: Matrix, tolerance: number): Int32Array {
  const found = new Int32Array(points.length).fill(-1);
  const search = (indices: readonly number[], candidates: readonly number[], depth: number): void => {
    if (indices.length === 0) return;
    countWork(indices.length + candidates.length * packed.halfSpaces.columns);
    const own = indices.map((k) => points[k]);
    const box = boxOf(own);
    const near = candidates.filter((region) => mayMeet(packed, region, box, tolerance));
    if (near.length === 0) return;
    const widths = box.max.map((high, j) => high - box.min[j]);
    const axis = widths.indexOf(Math.max(...widths));
    if (indices.length > LEAST.points && near.length > LEAST.regions && widths[axis] > 0 && depth < MAX_DEPTH) {
      const isLow = (k: number): boolean => points[k][axis] < box.min[axis] + widths[axis] / 2;
      for (const part of [indices.filter(isLow), indices.filter((k) => !isLow(k))]) search(part, near, depth + 1);
      return;
    }
    const { regions } = locatePoints(selected(packed, near), toTable(own, widths.length), tolerance);
    for (const [i, k] of indices.entries()) if (regions[i] >= 0) found[k] = near[regions[i]];
  };
  search(range(points.length), range(packed.starts.length - 1), 0);
  return found;
}
