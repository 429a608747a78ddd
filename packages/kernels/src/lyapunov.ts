// Signs of quadratic forms on simplices and polytopes. A point is [t, 1], and a row holds where row . point <= 0.
import type { PackedRegions } from "./location.js";
import { explained, KernelMemoryError, Machine, padded, withMachine } from "./machine.js";
import { fromTable, readNumbers, type Table } from "./table.js";

const SIGNS = ["negative", "not-negative", "undecided"] as const;
export type Sign = (typeof SIGNS)[number];

export const MAX_POLYTOPE_DIMENSION = 30;
const MAX_VERTICES = 200_000;

/** The differences after(map z) - before(z). Each simplex has a square block of rows in each table. */
export interface DifferenceBatch {
  readonly vertices: Table;
  readonly maps: Table;
  readonly before: Table;
  readonly after: Table;
  /** The most splits of one simplex. */
  readonly splits: number;
}

export interface DifferenceBounds {
  readonly signs: Sign[];
  /** Where the sign is negative, an upper bound. */
  readonly bounds: Float64Array;
  /** Elsewhere, a point at which the difference is not negative, or near which the splits ran out. */
  readonly witnesses: Table;
}

export function boundDifferences({ vertices, maps, before, after, splits }: DifferenceBatch): DifferenceBounds {
  const corners = vertices.columns;
  const count = vertices.rows / corners;
  return withMachine((machine) => {
    const outputs = [machine.newIntegers(count), machine.newTable(1, count), machine.newTable(count, corners)];
    const inputs = [vertices, maps, before, after].map((table) => machine.writeTable(table));
    machine.call("boundDifferences", corners - 1, count, ...inputs, splits, ...outputs);
    const [codes, signs] = [machine.readIntegers(outputs[0], count), new Array<Sign>(count)];
    for (let k = 0; k < count; k++) signs[k] = SIGNS[codes[k]];
    return {
      signs,
      bounds: machine.readVector(outputs[1], count),
      witnesses: machine.readTable(outputs[2], count, corners),
    };
  });
}

/** The box around a polytope's image, and a point well inside it. */
export interface Extent {
  readonly min: number[];
  readonly max: number[];
  readonly middle: number[];
}

/** A block of a machine's memory that is used again and again. */
class Slot {
  private readonly machine: Machine;
  private address = 0;
  private size = -1;

  constructor(machine: Machine) {
    this.machine = machine;
  }

  /** Its address, once it has room for a table. */
  room(rows: number, columns: number): number {
    const size = rows * padded(columns);
    if (size > this.size) [this.address, this.size] = [this.machine.newTable(2, size), 2 * size];
    return this.address;
  }
}

/**
 * A polytope, parts of it, and parts of those. Methods act on the last part that was pushed.
 * Rows speak of the image under a map, which has a column for each entry of a point.
 */
export class PolytopeStack {
  private readonly machine = new Machine();
  private readonly handle: number;
  private readonly columns: number;
  private readonly rowsSlot = new Slot(this.machine);
  private readonly mapSlot = new Slot(this.machine);
  private readonly pulledSlot = new Slot(this.machine);
  private readonly formsSlot = new Slot(this.machine);
  private readonly resultSlot = new Slot(this.machine);
  /** Where the rows of the sets that have been asked about lie. */
  private readonly resident = new WeakMap<PackedRegions, number[]>();
  private writtenMap: Table | undefined;

  /** The first polytope is a simplex around the box of that radius. */
  constructor(dimension: number, radius: number) {
    this.columns = dimension + 1;
    this.handle = this.machine.call("createPolytopes", dimension, radius);
  }

  private writeMap(map: Table): number {
    const address = this.mapSlot.room(map.rows, this.columns);
    if (map !== this.writtenMap) this.machine.writeTable(map, address);
    this.writtenMap = map;
    return address;
  }

  private writeRows({ rows, columns, data }: Table): number {
    return this.machine.writeVector(data, this.rowsSlot.room(rows, columns));
  }

  /** Pushes the part on which no row is above the level. False, with nothing pushed, if there is none. */
  push(rows: Table, map: Table, level: number): boolean {
    const { pushPart } = this.machine.entryPoints;
    const given = this.writeRows(rows);
    const pulled = this.pulledSlot.room(rows.rows, this.columns);
    let count: number;
    try {
      count = pushPart(this.handle, given, rows.rows, this.writeMap(map), map.rows, pulled, level, MAX_VERTICES);
    } catch (error) {
      throw explained(error);
    }
    if (count < 0) throw new KernelMemoryError(`a polytope has more than the limit of ${MAX_VERTICES} vertices`);
    return count > 0;
  }

  pop(): void {
    this.machine.entryPoints.popPart(this.handle);
  }

  /** The rows that are above the level somewhere. */
  broken(rows: Table, map: Table, level: number): Int32Array {
    const { findBrokenRows } = this.machine.entryPoints;
    const list = this.resultSlot.room(1, rows.rows);
    const given = this.writeRows(rows);
    const pulled = this.pulledSlot.room(rows.rows, this.columns);
    const count = findBrokenRows(this.handle, given, rows.rows, this.writeMap(map), map.rows, pulled, level, list);
    return this.machine.readIntegers(list, count);
  }

  /** Of some sets, those in which each row is within the level at some vertex: the first test of `push`. */
  meeting(sets: PackedRegions, among: readonly number[], map: Table, level: number): Int32Array {
    const { machine } = this;
    const [rows, starts] = this.resident.get(sets) ?? this.settle(sets);
    const list = machine.writeIntegers(among, this.resultSlot.room(1, among.length));
    const image = [this.writeMap(map), map.rows, this.pulledSlot.room(1, this.columns)];
    const count = machine.call("keepMeeting", this.handle, rows, starts, list, among.length, ...image, level);
    return machine.readIntegers(list, count);
  }

  private settle(sets: PackedRegions): number[] {
    const addresses = [this.machine.writeVector(sets.halfSpaces.data), this.machine.writeIntegers(sets.starts)];
    this.resident.set(sets, addresses);
    return addresses;
  }

  extent(map: Table): Extent {
    const result = this.resultSlot.room(4, map.rows);
    this.machine.call("measureImage", this.handle, this.writeMap(map), map.rows, result);
    const view = this.machine.viewTable(result, 3, map.rows);
    const [min, max, middle] = [0, 1, 2].map((row) => readNumbers(view, row * padded(map.rows), map.rows));
    return { min, max, middle };
  }

  /** A degenerate vertex comes several times. */
  vertices(): number[][] {
    const count = this.machine.call("countVertices", this.handle);
    const result = this.resultSlot.room(count, this.columns);
    this.machine.call("copyVertices", this.handle, result);
    return fromTable(this.machine.readTable(result, count, this.columns));
  }

  /** Whether at each point one of the forms, of which there are one or two, is negative. */
  sign(forms: Table, isAffine: boolean, splits: number): { sign: Sign; witness: number[] } {
    const address = this.machine.writeTable(forms, this.formsSlot.room(forms.rows, this.columns));
    const witness = this.resultSlot.room(1, this.columns);
    const count = forms.rows / this.columns;
    const code = this.machine.call("decideSign", this.handle, address, count, Number(isAffine), splits, witness);
    return {
      sign: SIGNS[code],
      witness: readNumbers(this.machine.viewTable(witness, 1, this.columns), 0, this.columns),
    };
  }

  /** A count that grows by about one for each product of two points, and is the same on every machine. */
  get work(): number {
    return this.machine.entryPoints.workOnPolytopes(this.handle);
  }
}
