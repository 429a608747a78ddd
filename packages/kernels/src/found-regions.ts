// Reads the regions that a survey wrote into plain arrays.
import { padded } from "./machine.js";
import { readNumbers } from "./table.js";

/** Where A x <= b, the outputs are F x + g, and the cost is x'Px + q'x + r. */
export interface FoundRegion {
  readonly A: number[][];
  readonly b: number[];
  readonly F: number[][];
  readonly g: number[];
  readonly value: { readonly P: number[][]; readonly q: number[]; readonly r: number };
}

type RowReader = (data: Float64Array, start: number) => number[];

/** By length, from 1. V8 learns that a literal's arrays last, and then spares them its young generation's two copies. */
const ROW_READERS: readonly RowReader[] = [
  (d, s) => [d[s]],
  (d, s) => [d[s], d[s + 1]],
  (d, s) => [d[s], d[s + 1], d[s + 2]],
  (d, s) => [d[s], d[s + 1], d[s + 2], d[s + 3]],
  (d, s) => [d[s], d[s + 1], d[s + 2], d[s + 3], d[s + 4]],
  (d, s) => [d[s], d[s + 1], d[s + 2], d[s + 3], d[s + 4], d[s + 5]],
  (d, s) => [d[s], d[s + 1], d[s + 2], d[s + 3], d[s + 4], d[s + 5], d[s + 6]],
  (d, s) => [d[s], d[s + 1], d[s + 2], d[s + 3], d[s + 4], d[s + 5], d[s + 6], d[s + 7]],
  (d, s) => [d[s], d[s + 1], d[s + 2], d[s + 3], d[s + 4], d[s + 5], d[s + 6], d[s + 7], d[s + 8]],
  (d, s) => [d[s], d[s + 1], d[s + 2], d[s + 3], d[s + 4], d[s + 5], d[s + 6], d[s + 7], d[s + 8], d[s + 9]],
];

/** Adds each region, and a point inside it, to the lists. Returns how many numbers they hold. */
export function readRegions(
  data: Float64Array,
  parameters: number,
  outputs: number,
  { regions, centres }: { regions: FoundRegion[]; centres: number[][] },
): number {
  const width = padded(parameters + 1);
  const readRow = ROW_READERS[parameters - 1] ?? ((from, start) => readNumbers(from, start, parameters));
  for (let start = 0; start < data.length; ) {
    const facets = data[start];
    const A = new Array<number[]>(facets);
    const b = new Array<number>(facets);
    const F = new Array<number[]>(outputs);
    const g = new Array<number>(outputs);
    const P = new Array<number[]>(parameters);
    centres.push(readRow(data, start + width));
    start += 2 * width;
    for (let i = 0; i < facets; i++, start += width) {
      A[i] = readRow(data, start);
      b[i] = data[start + parameters];
    }
    for (let i = 0; i < outputs; i++, start += width) {
      F[i] = readRow(data, start);
      g[i] = data[start + parameters];
    }
    for (let i = 0; i < parameters; i++, start += width) P[i] = readRow(data, start);
    regions.push({ A, b, F, g, value: { P, q: readRow(data, start), r: data[start + parameters] } });
    start += width;
  }
  return (data.length / width) * (parameters + 1);
}
