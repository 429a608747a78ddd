// What each exact form would take, told from the size of a law before any is made.
import { type Controller, prepare } from "@polylaw/controller";
import { packRegions, type Region, sharePlanes } from "@polylaw/geometry";
import type { Precision } from "@polylaw/laws";
import { dot, entrywise, type Frame, groupNearRows, largest, range, scaled, TOLERANCE } from "@polylaw/numerics";
import type { MethodName } from "./methods/index.js";

export type ExactName = MethodName | "regions";

export interface Forecast {
  /** The module is very unlikely to take fewer bytes or operations. */
  readonly bytes: number;
  readonly operations: number;
  /** The work of making it, in the units of `Effort`, to within a factor of a few. */
  readonly work: number;
}

/** A forecast of work that is this many times an allowance is surely past it. */
export const FAR = 10;
/** Counts among this many regions are lower bounds for any more, and show already that a law is large. */
const REGIONS_COUNTED = 4000;
/** A module's code is never smaller. */
const LEAST_CODE_BYTES = 250;
/** A small online module, though one of a single variable takes fewer operations; and the work that takes as long as making one. */
const ONLINE = { tableBytes: 2000, operations: 3000, work: 3e7 };
/** For each vertex; and for clip and lifting, for each unsaturated gain too. A lifting in the plane seldom needs refining. */
const WORK = { geometry: 1000, merge: 2000, clip: 100, lifting: 200, liftingInPlane: 10, comparison: 3000 };

export const leastModuleBytes = (tableBytesInF64: number, precision: Precision = "f64"): number =>
  Math.round(tableBytesInF64 / (precision === "f64" ? 1 : 2)) + LEAST_CODE_BYTES;

/** A box has 2^n vertices, and their number grows with the power n/2 of the facets. */
function verticesOf({ law: { regions } }: Controller): number {
  const n = regions[0].F[0].length;
  return regions.reduce((sum, { b }) => sum + 2 ** n * (b.length / (2 * n)) ** (n / 2), 0);
}

/** Of comparing the online form with the regions, at every vertex. */
export const comparisonWorkOf = (optimum: Controller): number => WORK.comparison * verticesOf(optimum);

/** For each region, a number that is the same for equal rows of one input's gain; and how many rows are not constant. */
function rowsOf(regions: readonly Region[], input: number, frame: Frame): { classes: Int32Array; sloped: number } {
  const rows = regions.map(({ F, g }) => [
    ...entrywise(F[input], frame.halfWidth),
    dot(F[input], frame.centre) + g[input],
  ]);
  const sizes = rows.map(largest).sort((a, b) => a - b);
  const size = sizes[sizes.length >> 1] || largest(sizes) || 1;
  const entries = rows.flatMap((row) => scaled(row, 1 / size));
  const classes = groupNearRows(entries, rows[0].length, TOLERANCE.sameLaw);
  const isSloped = (k: number): boolean => largest(rows[k].slice(0, -1)) > TOLERANCE.sameLaw * size;
  return { classes, sloped: [...new Set(classes)].filter(isSloped).length };
}

/** The rows that as many numbers would fill as a table's planes take. Parallel ones share a normal, and the box has none. */
function planeRowsOf(regions: readonly Region[], frame: Frame): number {
  const { rows, columns, data } = sharePlanes(packRegions(regions, frame)).planes;
  const size = columns - 1;
  const directions = data.filter((_, i) => i % columns < size);
  const normals = new Set(groupNearRows(directions, size, TOLERANCE.sameNormal)).size;
  return Math.max(0, size * (normals - size) + rows - 2 * size) / columns;
}

/** `merge` is absent if no two regions share a gain. */
export function forecastsOf(
  optimum: Controller,
  { precision, domainCheck = true }: { readonly precision?: Precision; readonly domainCheck?: boolean },
): Record<Exclude<ExactName, "merge">, Forecast> & { merge?: Forecast } {
  const { parameters, inputs, partition, law } = prepare(optimum);
  const regions = law.regions.slice(0, REGIONS_COUNTED);
  const byInput = range(inputs).map((input) => rowsOf(regions, input, partition.frame));
  const gainRows = byInput.reduce((sum, { classes }) => sum + new Set(classes).size, 0);
  const gains = new Set(regions.map((_, k) => byInput.map(({ classes }) => classes[k]).join())).size;
  const slopedRows = byInput.reduce((sum, { sloped }) => sum + sloped, 0);
  const pieces = Math.max(...byInput.map(({ sloped }) => sloped));
  // Without the domain's check its own planes go, which are seldom half of all.
  const planes = planeRowsOf(regions, partition.frame) / (domainCheck ? 1 : 2);
  const vertices = verticesOf(optimum);
  const forecast = (rows: number, rowsRead: number, workOfVertex: number): Forecast => ({
    bytes: leastModuleBytes(8 * (parameters + 1) * rows, precision),
    operations: 2 * parameters * rowsRead,
    work: workOfVertex * vertices,
  });
  const liftingWork = parameters <= 2 ? WORK.liftingInPlane : WORK.lifting;
  return {
    regions: forecast(gainRows + planes, inputs, 0),
    ...((gains < regions.length || regions.length < law.regions.length) && {
      merge: forecast(gainRows + (planes * gains) / regions.length / 2, inputs, WORK.geometry + WORK.merge),
    }),
    clip: forecast(slopedRows, pieces, WORK.geometry + WORK.clip * slopedRows),
    lifting: forecast(slopedRows + pieces, pieces, WORK.geometry + liftingWork * slopedRows),
    online: { ...ONLINE, bytes: leastModuleBytes(ONLINE.tableBytes, precision) },
  };
}
