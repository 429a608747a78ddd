// The double description method in exact integers: the careful path behind the wasm kernel.

import { countWork, dot, dotSize, range, seededRandom, type Vector, type Watch } from "@polylaw/numerics/internal";
import { type ConeGenerators, MAX_GENERATORS, tooManyGenerators } from "./cone.js";
import { tracesOn } from "./incidence.js";
import { approximate, exactDot, type Integers, magnitude, over, primitive, type Whole } from "./integers.js";

/** An exact vector with its f64 shadow, which settles most signs. */
interface Shadowed {
  readonly exact: Integers;
  readonly rough: Vector;
}

interface Ray extends Shadowed {
  readonly on: number[];
  readonly neighbours: Set<Ray>;
  readonly waiting: number[];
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

const newRay = (exact: Integers, on: number[]): Ray => ({
  exact,
  rough: approximate(exact),
  on,
  neighbours: new Set(),
  waiting: [],
});

function link(a: Ray, b: Ray): void {
  a.neighbours.add(b);
  b.neighbours.add(a);
}

/**
 * Links the rays of a new facet that share a new edge: no third lies on all the rows that they share. Such an edge crosses a
 * face that held a removed ray, so only those rays' rows count. `rank` is the dimension of the cone's pointed part.
 */
function linkFacet(facet: readonly Ray[], removed: readonly Ray[], rank: number): void {
  if (facet.length <= 2) {
    if (facet.length === 2) link(facet[0], facet[1]);
    return;
  }
  const cutRows = new Set(removed.flatMap(({ on }) => on));
  const rowsOfRay = facet.map(({ on }) => on.filter((row) => cutRows.has(row)));
  const raysOfRow = tracesOn(range(facet.length), rowsOfRay);
  const counts = new Int32Array(facet.length);
  for (const [k, ray] of facet.entries()) {
    const met: number[] = [];
    for (const row of rowsOfRay[k]) {
      const others = raysOfRow.get(row) as number[];
      countWork(others.length);
      for (const other of others) if (other !== k && counts[other]++ === 0) met.push(other);
    }
    const rows = new Set(rowsOfRay[k]);
    const near = met
      .filter((other) => counts[other] >= rank - 3)
      .map((other) => ({ other, shared: rowsOfRay[other].filter((row) => rows.has(row)) }));
    for (const other of met) counts[other] = 0;
    for (const { other, shared } of near) {
      countWork(near.length * shared.length);
      const isOnAll = (third: (typeof near)[number]): boolean =>
        third.other !== other && shared.every((row) => third.shared.includes(row));
      if (other > k && !ray.neighbours.has(facet[other]) && !near.some(isOnAll)) link(ray, facet[other]);
    }
  }
}

/** The rays of a cone with their edges. A row that is placed waits at a ray that it touches or cuts off. */
class RayGraph {
  readonly rays: Set<Ray>;
  private readonly rows: readonly Shadowed[];
  private readonly rank: number;
  /** Where each row waits. One that waits nowhere is strictly redundant. */
  private readonly places: (Ray | undefined)[];

  /** The cone is at first simplicial. */
  constructor(simplex: readonly Ray[], rows: readonly Shadowed[]) {
    this.rays = new Set(simplex);
    this.rows = rows;
    this.rank = simplex.length;
    this.places = rows.map(() => undefined);
    for (const [k, ray] of simplex.entries()) for (const other of simplex.slice(k + 1)) link(ray, other);
  }

  place(row: number, among: readonly Ray[] = [...this.rays]): void {
    countWork(among.length);
    const ray = among.find((own) => productSign(this.rows[row], own) <= 0);
    this.places[row] = ray;
    ray?.waiting.push(row);
  }

  /** Looks only at the rays that the row touches or cuts off, which edges join, and at their neighbours. */
  cut(index: number): void {
    const [row, first] = [this.rows[index], this.places[index]];
    if (!first) return;
    this.places[index] = undefined;
    const signs = new Map([[first, productSign(row, first)]]);
    const [facet, removed]: Ray[][] = [[], []];
    for (const [ray, sign] of signs) {
      if (sign > 0) continue;
      countWork(ray.neighbours.size);
      (sign < 0 ? removed : facet).push(ray);
      for (const other of ray.neighbours) if (!signs.has(other)) signs.set(other, productSign(row, other));
    }
    for (const ray of removed) {
      this.rays.delete(ray);
      const rows = new Set(ray.on);
      for (const other of ray.neighbours) {
        const sign = signs.get(other) as number;
        if (sign >= 0) other.neighbours.delete(ray);
        if (sign <= 0) continue;
        const shared = other.on.filter((own) => rows.has(own));
        const crossing = newRay(slideOnto(row.exact, ray.exact, other.exact), shared);
        link(crossing, other);
        facet.push(crossing);
        this.rays.add(crossing);
      }
      if (this.rays.size > MAX_GENERATORS) throw tooManyGenerators();
    }
    if (removed.length > 0) linkFacet(facet, removed, this.rank);
    for (const ray of facet) ray.on.push(index);
    // A row that reaches both a removed ray and a kept one reaches the new facet, which lies between them.
    for (const ray of removed) for (const other of ray.waiting) if (this.places[other]) this.place(other, facet);
  }
}

/** In a random order, n rows in up to this rank take an expected n log n steps (Clarkson and Shor). */
export const MOST_SHUFFLED_RANK = 4;

function shuffled(items: readonly number[]): number[] {
  const [result, random] = [items.slice(), seededRandom(1)];
  for (let k = result.length - 1; k > 0; k--) {
    const other = Math.floor(random() * (k + 1));
    [result[k], result[other]] = [result[other], result[k]];
  }
  return result;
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
  let simplex: Integers[] = [];
  const [independent, coming]: number[][] = [[], []];
  rows.forEach((row, index) => {
    const pivot = lines.find((line) => exactDot(row, line) !== 0n);
    if (index >= equalities) (pivot ? independent : coming).push(index);
    if (!pivot) return;
    lines = lines.filter((line) => line !== pivot).map((line) => slideOnto(row, line, pivot));
    if (index < equalities) return;
    const inward = exactDot(row, pivot) > 0n ? pivot : pivot.map((entry) => -entry);
    simplex = [...simplex.map((ray) => slideOnto(row, ray, pivot)), inward];
  });
  const start = simplex.map((ray, k) => newRay(ray, independent.toSpliced(k, 1)));
  const graph = new RayGraph(start, rows.map(shadowed));
  const isShuffled = simplex.length <= MOST_SHUFFLED_RANK;
  if (isShuffled) for (const index of coming) graph.place(index);
  for (const index of isShuffled ? shuffled(coming) : coming) {
    watch.check();
    // In the given order, a waiting row might move at every cut.
    if (!isShuffled) graph.place(index);
    graph.cut(index);
  }
  const rays = [...graph.rays];
  return { lines, rays: rays.map(({ exact }) => exact), incidence: rays.map(({ on }) => on.sort((a, b) => a - b)) };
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
