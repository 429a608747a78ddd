import type { PackedRegions } from "@polylaw/kernels";
import { countWork, type Frame, type Inequalities } from "@polylaw/numerics/internal";

/** Regions in a frame's coordinates, with rows of unit length, laid out for the kernels. */
export function packRegions(regions: readonly Inequalities[], { centre, halfWidth }: Frame): PackedRegions {
  const dimension = centre.length;
  const starts = new Int32Array(regions.length + 1);
  for (let k = 0; k < regions.length; k++) starts[k + 1] = starts[k] + regions[k].b.length;
  const rows = starts[regions.length];
  const data = new Float64Array(rows * (dimension + 1));
  let start = 0;
  for (const { A, b } of regions) {
    countWork(b.length * dimension);
    for (let i = 0; i < b.length; i++, start += dimension + 1) {
      const row = A[i];
      let bound = b[i];
      let square = 0;
      for (let j = 0; j < dimension; j++) {
        bound -= row[j] * centre[j];
        square += (row[j] * halfWidth[j]) ** 2;
      }
      const inverse = square > 0 ? 1 / Math.sqrt(square) : 0;
      for (let j = 0; j < dimension; j++) data[start + j] = row[j] * halfWidth[j] * inverse;
      data[start + dimension] = square > 0 ? bound * inverse : bound < 0 ? -1 : 1;
    }
  }
  return { halfSpaces: { rows, columns: dimension + 1, data }, starts };
}
