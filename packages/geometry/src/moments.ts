// Exact integrals of quadratics over a polytope, from a triangulation of its vertices.
import { dot, type Matrix, range, TOLERANCE, type Vector } from "@polylaw/numerics";

/** The volume of a simplex whose corners are [t, 1]. `edges` is room to work in. */
function volumeOf(corners: Matrix, edges: Float64Array): number {
  const size = corners.length - 1;
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) edges[i * size + j] = corners[i + 1][j] - corners[0][j];
  let volume = 1;
  for (let j = 0; j < size && volume > 0; j++) {
    let pivot = j;
    for (let i = j + 1; i < size; i++) if (Math.abs(edges[i * size + j]) > Math.abs(edges[pivot * size + j])) pivot = i;
    for (let k = j; k < size && pivot !== j; k++) {
      const entry = edges[j * size + k];
      edges[j * size + k] = edges[pivot * size + k];
      edges[pivot * size + k] = entry;
    }
    volume *= Math.abs(edges[j * size + j]) / (j + 1);
    for (let i = j + 1; i < size && volume > 0; i++) {
      const factor = edges[i * size + j] / edges[j * size + j];
      for (let k = j + 1; k < size; k++) edges[i * size + k] -= factor * edges[j * size + k];
    }
  }
  return volume;
}

/**
 * Simplices that fill a polytope of points z = [t, 1]. The vertices are distinct and of order one, and the first may be
 * any point of the polytope. The rows, with normals of unit length, hold where row . z <= 0.
 */
export function simplicesOf(vertices: Matrix, rows: Matrix): Matrix[] {
  const size = vertices[0].length;
  const simplices: Matrix[] = [];
  // A face is the union of the cones from its first vertex over the facets that lack it.
  const pull = (face: readonly number[], sides: readonly (readonly number[])[], apexes: readonly number[]): void => {
    const needed = size - apexes.length;
    if (face.length === needed) {
      simplices.push([...apexes, ...face].map((k) => vertices[k]));
      return;
    }
    const parts = sides
      .map((side) => side.filter((k) => face.includes(k)))
      .filter(({ length }) => length >= needed - 1 && length < face.length)
      .sort((a, b) => b.length - a.length);
    const facets: number[][] = [];
    for (const part of parts) if (!facets.some((facet) => part.every((k) => facet.includes(k)))) facets.push(part);
    for (const facet of needed > 1 ? facets : []) if (facet[0] !== face[0]) pull(facet, facets, [...apexes, face[0]]);
  };
  const all = range(vertices.length);
  pull(
    all,
    rows.map((row) => all.filter((k) => dot(row, vertices[k]) > -TOLERANCE.onRow)),
    [],
  );
  return simplices;
}

/**
 * The integral of z z' over such a polytope. Its last entry is the volume. Over a simplex of k corners v, with sum s,
 * it is the volume times (s s' + the sum of v v') / (k (k + 1)).
 */
export function momentsOf(vertices: Matrix, rows: Matrix): number[][] {
  const size = vertices[0].length;
  const [moments, edges, sum] = [size * size, size * size, size].map((length) => new Float64Array(length));
  const weights = new Map<Vector, number>();
  const addSum = (weight: number): void => {
    for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) moments[i * size + j] += weight * sum[i] * sum[j];
  };
  for (const corners of simplicesOf(vertices, rows)) {
    const weight = volumeOf(corners, edges) / (size * (size + 1));
    sum.fill(0);
    for (const corner of corners) {
      weights.set(corner, (weights.get(corner) ?? 0) + weight);
      for (let j = 0; j < size; j++) sum[j] += corner[j];
    }
    addSum(weight);
  }
  for (const [corner, weight] of weights) {
    sum.set(corner);
    addSum(weight);
  }
  return range(size).map((i) => [...moments.subarray(i * size, (i + 1) * size)]);
}
