// What the incidence of rays and rows tells about a cone, with no arithmetic.

import { countWork, range } from "@polylaw/numerics/internal";

export type IndexLists = readonly (readonly number[])[];

/** From each ray's rows to each row's rays, or the reverse. The lists come out in increasing order. */
export function invert(lists: IndexLists, count: number): number[][] {
  const inverse = range(count).map((): number[] => []);
  lists.forEach((list, i) => {
    countWork(list.length);
    for (const entry of list) inverse[entry].push(i);
  });
  return inverse;
}

/** For each row that holds some of the rays, those that it holds. */
export function tracesOn(rays: readonly number[], rowsOfRay: IndexLists): Map<number, number[]> {
  const traces = new Map<number, number[]>();
  for (const ray of rays) {
    countWork(rowsOfRay[ray].length);
    for (const row of rowsOfRay[ray]) {
      const trace = traces.get(row);
      if (trace) trace.push(ray);
      else traces.set(row, [ray]);
    }
  }
  return traces;
}

/** The rows that give facets: those whose rays are not all the rays, nor among those of another such row. */
export function facetRows(rowsOfRay: IndexLists, raysOfRow: IndexLists, firstInequality: number): number[] {
  const isProper = (row: number): boolean => raysOfRow[row].length < rowsOfRay.length;
  const proper = range(raysOfRow.length).slice(firstInequality).filter(isProper);
  if (rowsOfRay.length === 1) return proper.slice(0, 1);
  return proper.filter((row) => {
    const rays = raysOfRow[row];
    for (const [other, trace] of tracesOn(rays, rowsOfRay)) {
      const covers = trace.length === rays.length && isProper(other);
      if (covers && (raysOfRow[other].length > rays.length || other < row)) return false;
    }
    return rays.length > 0;
  });
}

/** The dimension of a cone's pointed part: the length of a chain of facets. A face's largest proper trace is a facet of it. */
export function pointedDimension(rowsOfRay: IndexLists): number {
  let dimension = 0;
  for (let face = range(rowsOfRay.length); face.length > 0; dimension++) {
    let facet: number[] = [];
    for (const trace of tracesOn(face, rowsOfRay).values())
      if (trace.length < face.length && trace.length > facet.length) facet = trace;
    face = facet;
  }
  return dimension;
}

/** For each row, the rows that share at least some number of rays with it. */
export function neighbouringRows(rowsOfRay: IndexLists, rowCount: number, least: number): number[][] {
  return invert(rowsOfRay, rowCount).map((rays) =>
    [...tracesOn(rays, rowsOfRay)].flatMap(([row, shared]) => (shared.length >= least ? row : [])),
  );
}
