// Triangulation and volume. A face is the union of the pyramids from its first vertex over the facets that miss it.
import {
  addScaled,
  filled,
  LimitError,
  type Matrix,
  norm,
  orthogonalPart,
  range,
  TOLERANCE,
  transpose,
  unit,
  type Watch,
} from "@polylaw/numerics";
import { invert, tracesOn } from "./cones/incidence.js";
import { determinantMagnitude, quotient, toIntegers } from "./cones/integers.js";
import type { Skeleton } from "./conversion.js";

const MAX_SIMPLICES = 2_000_000;
const MAX_FACES = 500_000;
const MAX_EXACT_SIMPLICES = 100_000;

interface Face {
  readonly points: readonly number[];
  readonly dimension: number;
  /** The facets that miss the first point. A simplex needs none. */
  readonly bases: readonly Face[];
  readonly simplexCount: number;
}

function maximalSets(sets: number[][]): number[][] {
  const kept: { points: number[]; members: Set<number> }[] = [];
  for (const points of sets.sort((a, b) => b.length - a.length)) {
    if (!kept.some(({ members }) => points.every((point) => members.has(point))))
      kept.push({ points, members: new Set(points) });
  }
  return kept.map(({ points }) => points);
}

/** Faces are shared, so a cube in n dimensions needs 2^n of them for its n! simplices. */
function decompose({ points: all, facetsOfPoint }: Skeleton, topDimension: number, watch: Watch): Face {
  const known = new Map<string, Face>();
  const facetsOf = (points: readonly number[], dimension: number): number[][] => {
    if (dimension === topDimension)
      return invert(
        facetsOfPoint,
        1 + facetsOfPoint.reduce((most, on) => on.reduce((a, b) => Math.max(a, b), most), 0),
      );
    const traces = [...tracesOn(points, facetsOfPoint).values()];
    return maximalSets(traces.filter(({ length }) => length >= dimension && length < points.length));
  };
  const face = (points: readonly number[], dimension: number): Face => {
    if (points.length === dimension + 1) return { points, dimension, bases: [], simplexCount: 1 };
    const key = points.join();
    let result = known.get(key);
    if (!result) {
      watch.check();
      if (known.size > MAX_FACES)
        throw new LimitError("size", `the polyhedron has more than the limit of ${MAX_FACES} faces to measure`);
      const bases = facetsOf(points, dimension)
        .filter((facet) => facet.length > 0 && facet[0] !== points[0])
        .map((facet) => face(facet, dimension - 1));
      result = { points, dimension, bases, simplexCount: bases.reduce((sum, base) => sum + base.simplexCount, 0) };
      known.set(key, result);
    }
    return result;
  };
  return face(range(all.length), topDimension);
}

function simplicesOf({ points, bases }: Face): (readonly number[])[] {
  return bases.length === 0
    ? [points]
    : bases.flatMap((base) => simplicesOf(base).map((simplex) => [points[0], ...simplex]));
}

/** Simplices that fill a bounded polyhedron of the given dimension, each as its vertices. */
export function triangulate(skeleton: Skeleton, dimension: number, watch: Watch): Matrix[] {
  const top = decompose(skeleton, dimension, watch);
  if (top.simplexCount > MAX_SIMPLICES) {
    throw new LimitError(
      "size",
      `the triangulation has ${top.simplexCount} simplices, past the limit of ${MAX_SIMPLICES}`,
    );
  }
  return simplicesOf(top).map((simplex) => simplex.map((i) => skeleton.points[i]));
}

/** A face's volume times the factorial of its dimension, and orthonormal axes along it. */
interface Measure {
  readonly size: number;
  readonly axes: Matrix;
}

function floatingSize(top: Face, points: Matrix, watch: Watch): number {
  const known = new Map<Face, Measure>();
  const pyramid = (apex: number, corner: number, base: Measure): Measure => {
    const height = orthogonalPart(addScaled(points[apex], -1, points[corner]), base.axes);
    return { size: base.size * norm(height), axes: [...base.axes, unit(height)] };
  };
  const measure = (face: Face): Measure => {
    const [first, ...others] = face.points;
    if (face.bases.length === 0)
      return others.reduce<Measure>((base, apex) => pyramid(apex, first, base), { size: 1, axes: [] });
    let result = known.get(face);
    if (!result) {
      watch.check();
      const parts = face.bases.map((base) => pyramid(first, base.points[0], measure(base)));
      // The largest part knows the face's directions best.
      const { axes } = parts.reduce((best, part) => (part.size > best.size ? part : best));
      result = { size: parts.reduce((sum, part) => sum + part.size, 0), axes };
      known.set(face, result);
    }
    return result;
  };
  return measure(top).size;
}

function exactSize(top: Face, skeleton: Skeleton, watch: Watch): number {
  const points =
    skeleton.exactPoints?.map((point) => point.map(BigInt)) ??
    skeleton.points.map((point) => toIntegers([1, ...point]));
  return simplicesOf(top).reduce((sum, simplex) => {
    watch.check();
    const rows = simplex.map((i) => points[i]);
    return (
      sum +
      quotient(
        determinantMagnitude(rows),
        rows.reduce((product, row) => product * row[0], 1n),
      )
    );
  }, 0);
}

/** The volume of a bounded polyhedron with an interior. */
export function volume(skeleton: Skeleton, watch: Watch): number {
  const [origin] = skeleton.points;
  const top = decompose(skeleton, origin.length, watch);
  const offsets = skeleton.points.map((point) => addScaled(point, -1, origin));
  const widths = transpose(offsets).map((column) => column.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0));
  const size = floatingSize(
    top,
    offsets.map((offset) => offset.map((entry, j) => entry / widths[j])),
    watch,
  );
  const useExact = !(size >= TOLERANCE.slenderVolume) && top.simplexCount <= MAX_EXACT_SIMPLICES;
  const factors = useExact ? filled(widths.length, 1) : widths;
  return factors.reduce(
    (product, factor, j) => (product * factor) / (j + 1),
    useExact ? exactSize(top, skeleton, watch) : size,
  );
}
