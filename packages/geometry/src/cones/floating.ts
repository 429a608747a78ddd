// The fast path: the wasm kernel, and the check that its answer is complete.
import { enumerateCone, fromTable, toTable } from "@polylaw/kernels";
import {
  denoised,
  dot,
  dotSize,
  entrywise,
  type Matrix,
  seededRandom,
  TOLERANCE,
  unit,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Cone, type ConeGenerators, MAX_GENERATORS, tooManyGenerators } from "./cone.js";

/** A coefficient below this share of its scaled row would be lost in the kernel's tolerances. */
const FAINT = 1e-9;

/** Where many rows meet in a ray, rounding builds up on the way to it. Later tries allow for more, or take another way. */
const TRIES = [0, 1e-12, 1e-11, 1e-10].flatMap((leniency) => [false, true].map((backward) => ({ leniency, backward })));

/** The kernel's first answer that is accepted. */
function runKernel(
  rows: Matrix,
  cone: Cone,
  watch: Watch,
  accepts: (found: ConeGenerators) => boolean,
): ConeGenerators | null {
  const { equalities, dimension } = cone;
  for (const { leniency, backward } of TRIES) {
    const place = (row: number): number => (backward && row >= equalities ? rows.length - 1 - row + equalities : row);
    const table = toTable(
      rows.map((_, row) => rows[place(row)]),
      dimension,
    );
    const result = enumerateCone(table, { equalities, maxRays: MAX_GENERATORS, leniency, poll: watch.check });
    // A wrong guess can breed rays.
    if (result === "too-many" && leniency === 0) throw tooManyGenerators();
    if (typeof result === "string") continue;
    const incidence = backward ? result.incidence.map((on) => on.map(place).reverse()) : result.incidence;
    const found = { lines: fromTable(result.lines), rays: fromTable(result.rays), incidence };
    if (accepts(found)) return found;
  }
  return null;
}

/**
 * Whether every edge that leaves a ray arrives at exactly one other. The edges of a cone join all its rays, so then
 * none is missing. An edge is known by the sum of random keys of the rows that it lies on.
 */
export function edgesClose(rows: Matrix, cone: Cone, found: ConeGenerators, watch: Watch): boolean {
  const random = seededRandom(1);
  const keyBits = 52 - Math.ceil(Math.log2(rows.length + 1));
  const keys = rows.map(() => Math.floor((random() + random() * 2 ** -32) * 2 ** keyBits));
  const keyOf = (on: readonly number[]): number => on.reduce((sum, row) => sum + keys[row], 0);
  const { equalities } = cone;
  const ends: number[] = [];
  for (const on of found.incidence) {
    if (equalities + on.length + found.lines.length === cone.dimension - 1) {
      const key = keyOf(on);
      for (const row of on) ends.push(key - keys[row]);
      continue;
    }
    // At a degenerate ray, the edges are the rays of the cone of its own rows.
    watch.check();
    const own = [...rows.slice(0, equalities), ...on.map((row) => rows[row])];
    const figure = runKernel(own, cone, watch, ({ lines }) => lines.length === found.lines.length + 1);
    if (!figure) return false;
    for (const edge of figure.incidence) ends.push(keyOf(edge.map((row) => on[row - equalities])));
  }
  const sorted = Float64Array.from(ends).sort();
  for (let i = 0; i < sorted.length; i += 2)
    if (sorted[i] !== sorted[i + 1] || sorted[i] === sorted[i + 2]) return false;
  return found.rays.length > 0;
}

/** The generators by the kernel, or null where f64 cannot be trusted with the input or the check fails. */
export function enumerateFloating(cone: Cone, scales: Vector, watch: Watch): ConeGenerators | null {
  const rows = cone.rows.map((row) => unit(entrywise(row, scales)));
  const held = (row: Vector, i: number): boolean =>
    row.every((entry, j) => Math.abs(entry) >= FAINT || (cone.exactRows?.[i][j] ?? cone.rows[i][j]).toString() === "0");
  if (!rows.every(held)) return null;
  const found = runKernel(rows, cone, watch, (candidate) => edgesClose(rows, cone, candidate, watch));
  if (!found) return null;
  const [lines, rays] = [found.lines.map(denoised), found.rays.map(denoised)];
  // Scales can mislead the kernel's tolerances, but not a residual that is measured against its own terms.
  const liesOn = (generator: Vector, row: Vector): boolean =>
    Math.abs(dot(row, generator)) <= TOLERANCE.sameRow * dotSize(row, generator);
  const equalities = rows.slice(0, cone.equalities);
  const sound =
    lines.every((line) => rows.every((row) => liesOn(line, row))) &&
    rays.every(
      (ray, k) => equalities.every((row) => liesOn(ray, row)) && found.incidence[k].every((i) => liesOn(ray, rows[i])),
    );
  if (!sound && !cone.exactRows) return null;
  const restore = (generator: Vector): Vector => entrywise(generator, scales);
  return { ...found, lines: lines.map(restore), rays: rays.map(restore) };
}
