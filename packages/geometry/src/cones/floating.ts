// The fast path: the wasm kernel, and the checks that its answer is complete and sound.
import {
  edgesClose,
  enumerateByQuickhull,
  enumerateCone,
  fromTable,
  type ConeGenerators as Packed,
  type Table,
} from "@polylaw/kernels";
import { entrywise, type Matrix, range, TOLERANCE, unit, type Vector, type Watch } from "@polylaw/numerics";
import { type Claim, type Cone, type ConeGenerators, MAX_GENERATORS, sortedRows, tooManyGenerators } from "./cone.js";

/** Where many rows meet in a ray, rounding builds up on the way to it. Later tries allow for more, or take another way. */
const TRIES = [0, 1e-12, 1e-11, 1e-10].flatMap((leniency) => [false, true].map((backward) => ({ leniency, backward })));

/** The scaled rows at unit length, or null if that leaves a coefficient faint. */
function unitRows({ rows, exactRows, dimension }: Cone, scales: Vector): Table | null {
  const data = new Float64Array(rows.length * dimension);
  for (let i = 0, start = 0; i < rows.length; i++, start += dimension) {
    const row = rows[i];
    let square = 0;
    for (let j = 0; j < dimension; j++) square += (row[j] * scales[j]) ** 2;
    const factor = 1 / Math.sqrt(square);
    if (square > 1e-290 && square < 1e290)
      for (let j = 0; j < dimension; j++) data[start + j] = row[j] * scales[j] * factor + 0;
    else data.set(unit(entrywise(row, scales)), start);
    for (let j = 0; j < dimension; j++)
      if (
        !(Math.abs(data[start + j]) >= TOLERANCE.smallestCoefficient) &&
        (exactRows ? exactRows[i][j] !== 0n : row[j] !== 0)
      )
        return null;
  }
  return { rows: rows.length, columns: dimension, data };
}

function reordered(table: Table, order: readonly number[]): Table {
  const { columns } = table;
  const data = new Float64Array(table.data.length);
  for (let i = 0; i < order.length; i++)
    for (let j = 0; j < columns; j++) data[i * columns + j] = table.data[order[i] * columns + j];
  return { ...table, data };
}

/** Each method's first answer in which no ray is missing, worked out when it is asked for. */
function* answersOf(cone: Cone, table: Table, watch: Watch): Generator<Packed, undefined> {
  const { equalities } = cone;
  const options = { equalities, maxRays: MAX_GENERATORS, poll: watch.check };
  const quick = enumerateByQuickhull(table, options);
  if (quick && edgesClose(table, quick, options)) yield quick;
  const sorted = sortedRows(cone);
  for (const { leniency, backward } of TRIES) {
    const order = backward ? range(equalities).concat(sorted.slice(equalities).reverse()) : sorted;
    const rows = reordered(table, order);
    const found = enumerateCone(rows, { ...options, leniency });
    // A wrong guess can breed rays.
    if (found === "too-many" && leniency === 0) throw tooManyGenerators();
    if (typeof found === "string" || !edgesClose(rows, found, options)) continue;
    yield { ...found, incidence: found.incidence.map((on) => on.map((row) => order[row])) };
    return;
  }
}

/** Sets to zero the entries of each row that may be only its rounding. */
function denoise({ columns, data }: Table): void {
  for (let start = 0; start < data.length; start += columns) {
    let most = 0;
    for (let k = start; k < start + columns; k++) if (Math.abs(data[k]) > most) most = Math.abs(data[k]);
    for (let k = start; k < start + columns; k++) if (Math.abs(data[k]) <= TOLERANCE.cancelled * most) data[k] = 0;
  }
}

/** Scales can mislead the kernel's tolerances, but not a residual that is measured against its own terms. */
function liesOn({ columns, data }: Table, rows: readonly number[], generators: Float64Array, k: number): boolean {
  for (let i = 0; i < rows.length; i++) {
    let sum = 0;
    let size = 0;
    for (let j = 0, start = rows[i] * columns; j < columns; j++) {
      const term = data[start + j] * generators[k * columns + j];
      sum += term;
      size += Math.abs(term);
    }
    if (!(Math.abs(sum) <= TOLERANCE.sameRow * size)) return false;
  }
  return true;
}

function restored({ rows, columns, data }: Table, scales: Vector): Matrix {
  const generators = new Array<Vector>(rows);
  for (let k = 0; k < rows; k++) {
    const generator = new Array<number>(columns);
    for (let j = 0; j < columns; j++) generator[j] = data[k * columns + j] * scales[j];
    generators[k] = generator;
  }
  return generators;
}

/** The kernel's answer, which exact arithmetic must still confirm. Null where f64 cannot be trusted with the input. */
export function claimGenerators(cone: Cone, scales: Vector, watch: Watch): Claim | null {
  const table = unitRows(cone, scales);
  const found = table && answersOf(cone, table, watch).next().value;
  if (!found) return null;
  return { lines: fromTable(found.lines), rays: fromTable(found.rays), incidence: found.incidence, scales };
}

/** The generators of a cone whose rows carry rounding. Null where f64 cannot be trusted with the input. */
export function enumerateFloating(cone: Cone, scales: Vector, watch: Watch): ConeGenerators | null {
  const table = unitRows(cone, scales);
  if (!table) return null;
  const equalities = range(cone.equalities);
  for (const { lines, rays, incidence } of answersOf(cone, table, watch)) {
    denoise(lines);
    denoise(rays);
    const isSound =
      range(lines.rows).every((k) => liesOn(table, range(table.rows), lines.data, k)) &&
      incidence.every((on, k) => liesOn(table, equalities, rays.data, k) && liesOn(table, on, rays.data, k));
    if (isSound) return { lines: restored(lines, scales), rays: restored(rays, scales), incidence };
  }
  return null;
}
