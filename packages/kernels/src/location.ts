import { Machine, padded, withMachine } from "./machine.js";
import { readNumbers, type Table } from "./table.js";

/** Polyhedra, one after another: region k has the half-spaces [a, b] from row starts[k] up to row starts[k + 1]. */
export interface PackedRegions {
  readonly halfSpaces: Table;
  readonly starts: Int32Array;
}

function writeRegions(machine: Machine, { halfSpaces, starts }: PackedRegions): number[] {
  return [machine.writeTable(halfSpaces), machine.writeIntegers(starts), starts.length - 1, halfSpaces.columns - 1];
}

export interface Locations {
  /** For each point, its region or -1. */
  readonly regions: Int32Array;
  /** How far each located point is outside its region; negative inside. */
  readonly excesses: Float64Array;
}

const POINTS_AT_ONCE = 256;

/** Finds for each point the first region that holds it, or else the nearest within the tolerance. */
export class RegionLocator {
  private readonly machine: Machine;
  private readonly blocks: number;
  private readonly count: number;
  private readonly buffers: Record<"members" | "points" | "found" | "excesses", number>;

  /** By default it owns an instance of the kernels. */
  constructor(regions: PackedRegions, machine = new Machine()) {
    const [rows, starts, count, dimension] = writeRegions(machine, regions);
    this.machine = machine;
    this.blocks = machine.call("createBlocks", rows, starts, count, dimension);
    this.count = count;
    this.buffers = {
      members: machine.newIntegers(count),
      points: machine.newTable(POINTS_AT_ONCE, dimension),
      found: machine.newIntegers(POINTS_AT_ONCE),
      excesses: machine.newTable(1, POINTS_AT_ONCE),
    };
  }

  /** `among` lists the regions to try, in order. By default all are tried. */
  locate({ rows, columns, data }: Table, tolerance: number, among?: Int32Array): Locations {
    const { machine, blocks } = this;
    const [members, tried] = among
      ? [machine.writeIntegers(among, this.buffers.members), among.length]
      : [0, this.count];
    const { points, found, excesses } = this.buffers;
    const locations = { regions: new Int32Array(rows), excesses: new Float64Array(rows) };
    for (let first = 0; first < rows; first += POINTS_AT_ONCE) {
      const count = Math.min(POINTS_AT_ONCE, rows - first);
      const some = data.subarray(first * columns, (first + count) * columns);
      machine.writeTable({ rows: count, columns, data: some }, points);
      machine.call("locatePoints", blocks, members, tried, columns, points, count, tolerance, found, excesses);
      locations.regions.set(machine.readIntegers(found, count), first);
      locations.excesses.set(machine.readVector(excesses, count), first);
    }
    return locations;
  }
}

/** For regions that are searched only once. */
export const locatePoints = (regions: PackedRegions, points: Table, tolerance: number): Locations =>
  withMachine((machine) => new RegionLocator(regions, machine).locate(points, tolerance));

/** Each region's Chebyshev centre, and its radius up to 1. Rows have unit length. */
export function centreRegions(regions: PackedRegions): { centres: Table; radii: Float64Array } {
  const [count, dimension] = [regions.starts.length - 1, regions.halfSpaces.columns - 1];
  return withMachine((machine) => {
    const [centres, radii] = [machine.newTable(count, dimension), machine.newTable(1, count)];
    machine.call("centreRegions", ...writeRegions(machine, regions), centres, radii);
    return { centres: machine.readTable(centres, count, dimension), radii: machine.readVector(radii, count) };
  });
}

/** The box around all regions, given a point in each; or the first region that is unbounded. */
export function boundRegions(
  regions: PackedRegions,
  centres: Table,
): { min: number[]; max: number[] } | { unbounded: number } {
  const dimension = centres.columns;
  return withMachine((machine) => {
    const extents = machine.newTable(1, 2 * dimension);
    const unbounded = machine.call(
      "boundRegions",
      ...writeRegions(machine, regions),
      machine.writeTable(centres),
      extents,
    );
    if (unbounded >= 0) return { unbounded };
    const values = readNumbers(machine.readVector(extents, 2 * dimension), 0, 2 * dimension);
    return { min: values.slice(dimension).map((value) => -value), max: values.slice(0, dimension) };
  });
}

/** Regions over shared planes [a, b]. The code 2p stands for a x <= b of plane p, and 2p + 1 for a x >= b. */
export interface CodedRegions {
  readonly planes: Table;
  readonly codes: Int32Array;
  readonly starts: Int32Array;
}

/** The regions that meet a cell of a search tree, each with a point that it shares with the cell. */
export interface Cell {
  readonly codes: readonly number[];
  readonly regions: Int32Array;
  readonly witnesses: Table;
  /** For each region, a bit for each of the first 32 codes that it keeps to anyway. */
  readonly spared: Int32Array;
}

/** The cell that has no sides, given a point in each region. */
export const wholeCell = (witnesses: Table): Cell => ({
  codes: [],
  regions: new Int32Array(witnesses.rows).map((_, region) => region),
  witnesses,
  spared: new Int32Array(witnesses.rows),
});

export const BELOW = 1;
export const ABOVE = 2;

/** Tells on which sides of a plane regions of the unit cube lie. It owns an instance of the kernels. */
export class RegionSplitter {
  static readonly MAX_DEPTH = 64;
  static readonly MAX_CANDIDATES = 8;

  private readonly machine = new Machine();
  private readonly splitter: number;
  private readonly buffers: Record<
    "cell" | "regions" | "spared" | "witnesses" | "planes" | "sides" | "newWitnesses",
    number
  >;

  constructor({ planes, codes, starts }: CodedRegions) {
    const { machine } = this;
    const [count, dimension] = [starts.length - 1, planes.columns - 1];
    this.splitter = machine.call(
      "createSplitter",
      dimension,
      machine.writeTable(planes),
      machine.writeIntegers(codes),
      machine.writeIntegers(starts),
      count,
      RegionSplitter.MAX_DEPTH + RegionSplitter.MAX_CANDIDATES,
    );
    this.buffers = {
      cell: machine.newIntegers(RegionSplitter.MAX_DEPTH),
      regions: machine.newIntegers(count),
      spared: machine.newIntegers(count),
      witnesses: machine.newTable(count, dimension),
      planes: machine.newIntegers(RegionSplitter.MAX_CANDIDATES),
      sides: machine.newIntegers(count * RegionSplitter.MAX_CANDIDATES),
      newWitnesses: machine.newTable(2 * count, dimension),
    };
  }

  /**
   * For each plane in turn, the sides of each of the cell's regions: BELOW, ABOVE or their sum. No side is missed.
   * Several planes are quicker together, but a very sharp region may then be given a side that it does not reach.
   */
  sides(cell: Cell, planes: readonly number[]): Int32Array {
    const { machine, buffers } = this;
    if (cell.codes.length > RegionSplitter.MAX_DEPTH || planes.length > RegionSplitter.MAX_CANDIDATES) {
      throw new RangeError("too deep a cell, or too many planes");
    }
    machine.call(
      "classifyRegions",
      this.splitter,
      machine.writeIntegers(cell.codes, buffers.cell),
      cell.codes.length,
      machine.writeIntegers(cell.regions, buffers.regions),
      machine.writeIntegers(cell.spared, buffers.spared),
      machine.writeTable(cell.witnesses, buffers.witnesses),
      cell.regions.length,
      machine.writeIntegers(planes, buffers.planes),
      planes.length,
      buffers.sides,
      buffers.newWitnesses,
    );
    return machine.readIntegers(buffers.sides, planes.length * cell.regions.length);
  }

  /** The cells below and above a plane. */
  split(cell: Cell, plane: number): [Cell, Cell] {
    const sides = this.sides(cell, [plane]);
    const { columns } = cell.witnesses;
    const moved = this.machine.viewTable(this.buffers.newWitnesses, 2 * sides.length, columns);
    const bit = cell.codes.length < 32 ? 1 << cell.codes.length : 0;
    const half = (side: number, lane: number): Cell => {
      let count = 0;
      for (let i = 0; i < sides.length; i++) if (sides[i] & side) count++;
      const [regions, spared, data] = [new Int32Array(count), new Int32Array(count), new Float64Array(count * columns)];
      for (let i = 0, to = 0; i < sides.length; i++) {
        if (!(sides[i] & side)) continue;
        for (let j = 0, from = (2 * i + lane) * padded(columns); j < columns; j++)
          data[to * columns + j] = moved[from + j];
        spared[to] = cell.spared[i] | (sides[i] === side ? bit : 0);
        regions[to++] = cell.regions[i];
      }
      return {
        codes: [...cell.codes, 2 * plane + lane],
        regions,
        spared,
        witnesses: { rows: regions.length, columns, data },
      };
    };
    return [half(BELOW, 0), half(ABOVE, 1)];
  }
}
