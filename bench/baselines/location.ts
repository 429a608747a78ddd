import type { Locations, PackedRegions, Table } from "@polylaw/kernels";

/** For each point, the first region that holds it, or else the nearest within the tolerance. */
export function locatePoints({ halfSpaces, starts }: PackedRegions, points: Table, tolerance: number): Locations {
  const { columns: dimension, data: coordinates } = points;
  const { columns: width, data: rows } = halfSpaces;
  const regions = new Int32Array(points.rows).fill(-1);
  const excesses = new Float64Array(points.rows);
  for (let k = 0; k < points.rows; k++) {
    const point = k * dimension;
    let best = tolerance;
    for (let region = 0; region < starts.length - 1; region++) {
      let worst = -Infinity;
      for (
        let row = starts[region] * width, end = starts[region + 1] * width;
        row < end && worst <= best;
        row += width
      ) {
        let excess = -rows[row + dimension];
        for (let j = 0; j < dimension; j++) excess += rows[row + j] * coordinates[point + j];
        if (excess > worst) worst = excess;
      }
      if (worst > best) continue;
      regions[k] = region;
      best = worst;
      if (best <= 0) break;
    }
    excesses[k] = best;
  }
  return { regions, excesses };
}
