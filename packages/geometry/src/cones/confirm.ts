// Confirms the kernel's answer in exact arithmetic: in f64 while the whole numbers are small, and otherwise in BigInt.

import { countWork, type Matrix, norm, range, TOLERANCE, type Vector, type Watch } from "@polylaw/numerics/internal";
import type { Claim, ConeGenerators } from "./cone.js";
import { clearSign, MOST_SHUFFLED_RANK, rounded } from "./exact.js";
import { approximate, exactDot, type WholeRows } from "./integers.js";

interface Arithmetic<T extends number | bigint> {
  readonly zero: T;
  readonly one: T;
  dot(a: readonly T[], b: readonly T[]): T;
  /** (rate * line - offset * pivot) / divisor, which divides exactly. */
  slide(line: readonly T[], rate: T, pivot: readonly T[], offset: T, divisor: T): T[];
  negated(vector: readonly T[]): T[];
  /** In f64, up to a positive factor. */
  rough(vector: readonly T[]): Vector;
}

/** In a low rank, to compare more rays than this with every row takes longer than to enumerate them all exactly. */
const MOST_SCANS = 500;
const SAFE = Number.MAX_SAFE_INTEGER;

/** A result that f64 may have rounded is NaN. */
const SMALL: Arithmetic<number> = {
  zero: 0,
  one: 1,
  dot(a, b) {
    let sum = 0;
    let size = 0;
    for (let j = 0; j < a.length; j++) {
      const term = a[j] * b[j];
      sum += term;
      size += Math.abs(term);
    }
    return size <= SAFE ? sum : NaN;
  },
  slide(line, rate, pivot, offset, divisor) {
    const slid = new Array<number>(line.length);
    for (let j = 0; j < line.length; j++) {
      const kept = rate * line[j];
      const lost = offset * pivot[j];
      slid[j] = Math.abs(kept) + Math.abs(lost) <= SAFE ? (kept - lost) / divisor : NaN;
    }
    return slid;
  },
  negated: (vector) => vector.map((entry) => -entry),
  rough: (vector) => vector,
};

const LARGE: Arithmetic<bigint> = {
  zero: 0n,
  one: 1n,
  dot: exactDot,
  slide: (line, rate, pivot, offset, divisor) => line.map((entry, j) => (rate * entry - offset * pivot[j]) / divisor),
  negated: (vector) => vector.map((entry) => -entry),
  rough: approximate,
};

/** A basis of the vectors on some rows, and the last pivot of Bareiss's elimination. */
interface NullSpace<T> {
  readonly lines: readonly (readonly T[])[];
  readonly divisor: T;
}

function narrowed<T extends number | bigint>(
  exact: Arithmetic<T>,
  space: NullSpace<T>,
  row: readonly T[],
): NullSpace<T> {
  const { lines, divisor } = space;
  countWork(lines.length * row.length);
  let first = -1;
  let rate = exact.zero;
  while (rate === exact.zero && ++first < lines.length) rate = exact.dot(row, lines[first]);
  if (rate === exact.zero) return space;
  const rest: (readonly T[])[] = [];
  for (let k = 0; k < lines.length; k++) {
    if (k === first) continue;
    const offset = k < first ? exact.zero : exact.dot(row, lines[k]);
    const stays = offset === exact.zero && rate === divisor;
    rest.push(stays ? lines[k] : exact.slide(lines[k], rate, lines[first], offset, divisor));
  }
  return { lines: rest, divisor: rate };
}

/** The kernel's ray is inside its other rows by ten times this distance, so a ray that near it is inside them too. */
function isNear(ray: Vector, claimed: Vector, scales: Vector): boolean {
  const scaled = ray.map((entry, j) => entry / scales[j]);
  const length = norm(scaled);
  let square = 0;
  for (let j = 0; j < ray.length; j++) square += (scaled[j] / length - claimed[j]) ** 2;
  return square <= TOLERANCE.cancelled ** 2;
}

function sharedLength(a: readonly number[], b: readonly number[]): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function confirmIn<T extends number | bigint>(
  exact: Arithmetic<T>,
  rows: readonly (readonly T[])[],
  equalities: number,
  { lines, rays, incidence, scales }: Claim,
  watch: Watch,
): Record<"lines" | "rays", readonly (readonly T[])[]> | null {
  const axes = scales.map((_, i) => scales.map((_, j) => (i === j ? exact.one : exact.zero)));
  const spaceOf = (own: typeof rows): NullSpace<T> =>
    own.reduce((space, row) => narrowed(exact, space, row), { lines: axes, divisor: exact.one } as NullSpace<T>);
  // With no lines, a ray that is confirmed shows that there are none.
  const everywhere = lines.length > 0 ? spaceOf(rows) : { lines: [], divisor: exact.one };
  if (everywhere.lines.length !== lines.length || Number.isNaN(everywhere.divisor)) return null;
  if (everywhere.lines.some((line) => line.some(Number.isNaN))) return null;

  let roughRows: Matrix | undefined;
  let scansLeft = scales.length - lines.length - equalities <= MOST_SHUFFLED_RANK ? MOST_SCANS : Infinity;
  const owners = new Int32Array(rows.length).fill(-1);
  const found = new Array<readonly T[]>(incidence.length);
  // In this order, a ray shares most of its elimination with the one before.
  const order = range(incidence.length).sort((a, b) => {
    countWork(incidence[a].length);
    const k = sharedLength(incidence[a], incidence[b]);
    return (incidence[a][k] ?? -1) - (incidence[b][k] ?? -1);
  });
  const spaces = [spaceOf(rows.slice(0, equalities))];
  let previous: readonly number[] = [];
  for (const index of order) {
    if (index % 64 === 0) watch.check();
    const on = incidence[index];
    for (let k = sharedLength(on, previous); k < on.length; k++)
      spaces[k + 1] = narrowed(exact, spaces[k], rows[on[k]]);
    previous = on;
    const space = spaces[on.length];
    for (const row of on) owners[row] = index;
    let loose = equalities;
    while (owners[loose] === index) loose++;
    if (loose === rows.length || space.lines.length !== lines.length + 1 || Number.isNaN(space.divisor)) return null;
    const line = space.lines.find((own) => exact.dot(rows[loose], own) !== exact.zero);
    if (!line) return null;
    const ray = exact.dot(rows[loose], line) > 0 ? line : exact.negated(line);
    const rough = exact.rough(ray);
    if (lines.length > 0 || !isNear(rough, rays[index], scales)) {
      if (scansLeft-- === 0) return null;
      roughRows ??= rows.map(exact.rough);
      for (let row = equalities; row < rows.length; row++)
        if (owners[row] !== index && !((clearSign(roughRows[row], rough) || exact.dot(rows[row], ray)) > 0))
          return null;
    }
    found[index] = ray;
  }
  return { lines: everywhere.lines, rays: found };
}

/** Works each ray out again from the rows that it is said to lie on. Null unless every claim is shown to be exactly true. */
export function confirmExactly(rows: WholeRows, equalities: number, claim: Claim, watch: Watch): ConeGenerators | null {
  const small = rows.small && confirmIn(SMALL, rows.small, equalities, claim, watch);
  const found = small ?? confirmIn(LARGE, rows.large(), equalities, claim, watch);
  return found && rounded({ ...found, incidence: claim.incidence });
}
