import { ABOVE, BELOW, type Cell, type CodedRegions, RegionSplitter, type Table } from "@polylaw/kernels";
import { range, seededRandom } from "@polylaw/numerics";
import { heightAbove } from "./shared-planes.js";

/** Planes are drawn at random, ranked by how evenly they part the witnesses, and the best are tried on a sample. */
const DRAWN_PLANES = 32;
const TRIED_PLANES = RegionSplitter.MAX_CANDIDATES;
const SAMPLE_SIZE = 48;

/** Places that are spread over a list, in order. */
export const sampleOf = (count: number, random: () => number): number[] =>
  count <= SAMPLE_SIZE
    ? range(count)
    : range(SAMPLE_SIZE).map((k) => Math.floor(((k + random()) * count) / SAMPLE_SIZE));

/** A cell with only the regions at some places of its list. */
export function partOf(cell: Cell, places: readonly number[]): Cell {
  if (places.length === cell.regions.length) return cell;
  const [rows, { columns }] = [places.length, cell.witnesses];
  const [regions, spared, data] = [new Int32Array(rows), new Int32Array(rows), new Float64Array(rows * columns)];
  for (const [k, i] of places.entries()) {
    regions[k] = cell.regions[i];
    spared[k] = cell.spared[i];
    for (let j = 0; j < columns; j++) data[k * columns + j] = cell.witnesses.data[i * columns + j];
  }
  return { codes: cell.codes, regions, spared, witnesses: { rows, columns, data } };
}

/** Chooses the planes of a search tree, and counts the region tests that it spends. */
export class PlaneChooser {
  tests = 0;
  private readonly random = seededRandom(3);
  private readonly regions: CodedRegions;
  private readonly splitter: RegionSplitter;

  constructor(regions: CodedRegions, splitter: RegionSplitter) {
    this.regions = regions;
    this.splitter = splitter;
  }

  /** The plane that seems to leave the smallest halves, or -1 if none parts the cell. */
  choose(cell: Cell): number {
    const sample = partOf(cell, sampleOf(cell.regions.length, this.random));
    const count = sample.regions.length;
    const planes = this.draw(cell)
      .map((plane) => ({ plane, imbalance: this.imbalance(sample.witnesses, plane) }))
      .sort((a, b) => a.imbalance - b.imbalance)
      .slice(0, TRIED_PLANES)
      .map(({ plane }) => plane);
    const sides = this.splitter.sides(sample, planes);
    this.tests += sides.length;
    let [best, least] = [-1, Infinity];
    planes.forEach((plane, k) => {
      let [below, above] = [0, 0];
      for (let i = k * count; i < (k + 1) * count; i++) {
        if (sides[i] & BELOW) below++;
        if (sides[i] & ABOVE) above++;
      }
      const score = below * below + above * above;
      if (Math.max(below, above) < count && score < least) [best, least] = [plane, score];
    });
    return best;
  }

  private draw({ regions }: Cell): number[] {
    const { codes, starts } = this.regions;
    const planes = new Set<number>();
    for (let k = 0; k < DRAWN_PLANES; k++) {
      const region = regions[Math.floor(this.random() * regions.length)];
      planes.add(codes[starts[region] + Math.floor(this.random() * (starts[region + 1] - starts[region]))] >> 1);
    }
    return [...planes];
  }

  private imbalance(witnesses: Table, plane: number): number {
    const planes = this.regions.planes.data;
    let balance = 0;
    for (let i = 0; i < witnesses.rows; i++) balance += heightAbove(planes, plane, witnesses, i) > 0 ? 1 : -1;
    return Math.abs(balance);
  }
}
