// The double description method in exact integers: the careful path behind the wasm kernel.

import { countWork, dot, dotSize, range, type Vector, type Watch } from "@polylaw/numerics/internal";
import { type ConeGenerators, MAX_GENERATORS, tooManyGenerators } from "./cone.js";
import { approximate, exactDot, type Integers, magnitude, over, primitive, type Whole } from "./integers.js";

/** An exact vector with its f64 shadow, which settles most signs. */
interface Shadowed {
  readonly exact: Integers;
  readonly rough: Vector;
}

interface Ray extends Shadowed {
  readonly on: number[];
}

const shadowed = (exact: Integers): Shadowed => ({ exact, rough: approximate(exact) });

/** The sign of the product of two vectors that were rounded to f64, or 0 if rounding could have decided it. */
export function clearSign(a: Vector, b: Vector): number {
  const product = dot(a, b);
  return Math.abs(product) > 4 * (a.length + 2) * Number.EPSILON * dotSize(a, b) + 1e-290 ? Math.sign(product) : 0;
}

const productSign = (a: Shadowed, b: Shadowed): number =>
  clearSign(a.rough, b.rough) || Math.sign(Number(exactDot(a.exact, b.exact)));

/** The vector, plus the multiple of `along` that puts it on the row. */
function slideOnto(row: Integers, vector: Integers, along: Integers): Integers {
  const [offset, rate] = [exactDot(row, vector), exactDot(row, along)];
  if (offset === 0n) return vector;
  const share = rate < 0n ? offset : -offset;
  return primitive(vector.map((entry, j) => magnitude(rate) * entry + share * along[j]));
}

/** Cuts the rays by a row. `rank` is the dimension of the cone's pointed part. */
function cutRays(rays: Ray[], row: Shadowed, index: number, rank: number, watch: Watch): Ray[] {
  const signs = rays.map((ray) => productSign(row, ray));
  const next = rays.filter((_, i) => signs[i] >= 0);
  const marks = new Int32Array(index).fill(-1);
  rays.forEach((cut, c) => {
    if (signs[c] >= 0) return;
    watch.check();
    for (const on of cut.on) marks[on] = c;
    const near: { i: number; shared: number[] }[] = [];
    rays.forEach(({ on }, i) => {
      let count = 0;
      for (const other of on) if (marks[other] === c) count++;
      if (i !== c && count >= rank - 2) near.push({ i, shared: on.filter((other) => marks[other] === c) });
    });
    for (const { i, shared } of near) {
      countWork(near.length * shared.length);
      // Two rays share an edge if no third lies on all the rows that they share.
      if (signs[i] <= 0 || near.some((third) => third.i !== i && shared.every((on) => third.shared.includes(on))))
        continue;
      next.push({ ...shadowed(slideOnto(row.exact, cut.exact, rays[i].exact)), on: [...shared, index] });
    }
    if (next.length > MAX_GENERATORS) throw tooManyGenerators();
  });
  rays.forEach((ray, i) => {
    if (signs[i] === 0) ray.on.push(index);
  });
  return next;
}

interface ExactGenerators extends Pick<ConeGenerators, "incidence"> {
  readonly lines: readonly Whole[];
  readonly rays: readonly Whole[];
}

export function enumerateExactly(
  rows: readonly Integers[],
  equalities: number,
  dimension: number,
  watch: Watch,
): ExactGenerators {
  let lines: Integers[] = range(dimension).map((i) => range(dimension).map((j) => (i === j ? 1n : 0n)));
  let rays: Ray[] = [];
  let rank = 0;
  rows.forEach((row, index) => {
    const pivot = lines.find((line) => exactDot(row, line) !== 0n);
    if (!pivot) {
      if (rays.length > 0) rays = cutRays(rays, shadowed(row), index, rank, watch);
      return;
    }
    lines = lines.filter((line) => line !== pivot).map((line) => slideOnto(row, line, pivot));
    if (index < equalities) return;
    rays = rays.map((ray) => ({ ...shadowed(slideOnto(row, ray.exact, pivot)), on: [...ray.on, index] }));
    const inward = exactDot(row, pivot) > 0n ? pivot : pivot.map((entry) => -entry);
    rays.push({ ...shadowed(inward), on: range(index).slice(equalities) });
    rank++;
  });
  return { lines, rays: rays.map(({ exact }) => exact), incidence: rays.map(({ on }) => on) };
}

/** Rounds each ray so that its first entry is one, where it is positive: a vertex is then rounded just once. */
export function rounded({ lines, rays, incidence }: ExactGenerators): ConeGenerators {
  return {
    lines: lines.map(approximate),
    rays: rays.map((ray) => (ray[0] > 0 ? over(ray, ray[0]) : approximate(ray))),
    incidence,
    exactRays: rays,
  };
}
