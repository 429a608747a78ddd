import { Machine, withMachine } from "./machine.js";
import type { Table } from "./table.js";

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

/** Finds for each point the first region that holds it, or else the nearest within the tolerance. */
export function locatePoints(regions: PackedRegions, points: Table, tolerance: number): Locations {
  const count = points.rows;
  return withMachine((machine) => {
    const [found, excesses] = [machine.newIntegers(count), machine.newTable(1, count)];
    machine.call(
      "locatePoints",
      ...writeRegions(machine, regions),
      machine.writeTable(points),
      count,
      tolerance,
      found,
      excesses,
    );
    return { regions: machine.readIntegers(found, count), excesses: machine.readVector(excesses, count) };
  });
}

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
    const values = [...machine.readVector(extents, 2 * dimension)];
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
}

export const BELOW = 1;
export const ABOVE = 2;

/** Tells on which sides of a plane regions lie. It owns an instance of the kernels. */
export class RegionSplitter {
  static readonly MAX_DEPTH = 64;
  static readonly MAX_CANDIDATES = 32;

  private readonly machine = new Machine();
  private readonly splitter: number;
  private readonly buffers: Record<"cell" | "regions" | "witnesses" | "planes" | "sides" | "newWitnesses", number>;

  constructor({ planes, codes, starts }: CodedRegions) {
    const { machine } = this;
    const [count, dimension] = [starts.length - 1, planes.columns - 1];
    this.splitter = machine.call(
      "createSplitter",
      dimension,
      machine.writeTable(planes),
      machine.writeIntegers(codes),
      machine.writeIntegers(starts),
    );
    this.buffers = {
      cell: machine.newIntegers(RegionSplitter.MAX_DEPTH),
      regions: machine.newIntegers(count),
      witnesses: machine.newTable(count, dimension),
      planes: machine.newIntegers(RegionSplitter.MAX_CANDIDATES),
      sides: machine.newIntegers(count * RegionSplitter.MAX_CANDIDATES),
      newWitnesses: machine.newTable(2 * count, dimension),
    };
  }

  /** For each plane in turn, the sides of each of the cell's regions: BELOW, ABOVE or their sum. */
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
    const moved = this.machine.readTable(this.buffers.newWitnesses, 2 * sides.length, columns).data;
    const half = (side: number, lane: number): Cell => {
      const regions = cell.regions.filter((_, i) => sides[i] & side);
      const data = new Float64Array(regions.length * columns);
      for (let i = 0, to = 0; i < sides.length; i++) {
        if (sides[i] & side) for (let j = 0; j < columns; j++) data[to++] = moved[(2 * i + lane) * columns + j];
      }
      return { codes: [...cell.codes, 2 * plane + lane], regions, witnesses: { rows: regions.length, columns, data } };
    };
    return [half(BELOW, 0), half(ABOVE, 1)];
  }
}
