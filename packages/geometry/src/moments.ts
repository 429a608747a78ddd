// Exact integrals of quadratics over a polytope, from a triangulation of its vertices.
import { dot, type Matrix, range, zeros } from "@polylaw/numerics";

/** A vertex this near a row is on it. */
const ON_ROW = 1e-9;

/** The volume of a simplex whose corners are [t, 1]. */
function volumeOf(corners: Matrix): number {
  const size = corners.length - 1;
  const edges = corners.slice(1).map((corner) => corner.map((entry, j) => entry - corners[0][j]));
  let volume = 1;
  for (let j = 0; j < size && volume > 0; j++) {
    let pivot = j;
    for (let i = j + 1; i < size; i++) if (Math.abs(edges[i][j]) > Math.abs(edges[pivot][j])) pivot = i;
    [edges[j], edges[pivot]] = [edges[pivot], edges[j]];
    volume *= Math.abs(edges[j][j]) / (j + 1);
    for (let i = j + 1; i < size && volume > 0; i++) {
      const factor = edges[i][j] / edges[j][j];
      for (let k = j + 1; k < size; k++) edges[i][k] -= factor * edges[j][k];
    }
  }
  return volume;
}

/** Over a simplex, z z' integrates to its volume times (the sum of v v', plus s s') / (k (k + 1)), for k corners with sum s. */
function addSimplex(moments: number[][], corners: Matrix): void {
  const count = corners.length;
  const weight = volumeOf(corners) / (count * (count + 1));
  const sum = corners[0].map((_, j) => corners.reduce((total, corner) => total + corner[j], 0));
  for (const z of [...corners, sum])
    for (let i = 0; i < count; i++) for (let j = 0; j < count; j++) moments[i][j] += weight * z[i] * z[j];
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
    rows.map((row) => all.filter((k) => dot(row, vertices[k]) > -ON_ROW)),
    [],
  );
  return simplices;
}

/** The integral of z z' over such a polytope. Its last entry is the volume. */
export function momentsOf(vertices: Matrix, rows: Matrix): number[][] {
  const moments = zeros(vertices[0].length, vertices[0].length);
  for (const simplex of simplicesOf(vertices, rows)) addSimplex(moments, simplex);
  return moments;
}
