import { findFacets, toTable } from "@polylaw/kernels";
import { dot, type Frame, groupNearRows, type Inequalities, type Matrix, TOLERANCE, toFrame } from "@polylaw/numerics";
import { toCellRows } from "../rows.js";

/**
 * The union of regions that are known to tile a convex set, given a point inside each. A facet inside the union has
 * a whole region beyond it, so the rows that hold at all the points are those of the boundary.
 */
export function convexUnion(regions: readonly Inequalities[], inner: Matrix, frame: Frame): Inequalities {
  const outer = regions.flatMap(({ A, b }) =>
    A.flatMap((row, i) => (inner.every((point) => dot(row, point) <= b[i]) ? [{ row, bound: b[i] }] : [])),
  );
  const scaledRows = toCellRows({ A: outer.map(({ row }) => row), b: outer.map(({ bound }) => bound) }, frame);
  const width = frame.centre.length + 1;
  const distinct = [...new Set(groupNearRows(scaledRows.flat(), width, TOLERANCE.sameRow))];
  const facets = findFacets(
    toTable(
      distinct.map((i) => scaledRows[i]),
      width,
    ),
    toFrame(frame, inner[0]),
  ).map((k) => outer[distinct[k]]);
  return { A: facets.map(({ row }) => row), b: facets.map(({ bound }) => bound) };
}
