// Signs of quadratic forms on simplices and polytopes. A point is [t, 1], and a row holds where row . point <= 0.
import type { PackedRegions } from "./location.js";
import { KernelMemoryError, Machine, padded, withMachine } from "./machine.js";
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

type Slot = "rows" | "map" | "pulled" | "forms" | "result";

/**
 * A polytope, parts of it, and parts of those. Methods act on the last part that was pushed.
 * Rows speak of the image under a map, which has a column for each entry of a point.
 */
export class PolytopeStack {
  private readonly machine = new Machine();
  private readonly handle: number;
  private readonly columns: number;
  private readonly slots: Partial<Record<Slot, { address: number; size: number }>> = {};
  /** Where the rows of the sets that have been asked about lie. */
  private readonly resident = new WeakMap<PackedRegions, number[]>();
  private writtenMap: Table | undefined;

  /** The first polytope is a simplex around the box of that radius. */
  constructor(dimension: number, radius: number) {
    this.columns = dimension + 1;
    this.handle = this.machine.call("createPolytopes", dimension, radius);
  }

  /** The address of a reused block with room for a table. */
  private room(slot: Slot, rows: number, columns: number): number {
    const size = rows * padded(columns);
    let block = this.slots[slot];
    if (!block || block.size < size) {
      block = { address: this.machine.newTable(2, size), size: 2 * size };
      this.slots[slot] = block;
    }
    return block.address;
  }

  private writeMap(map: Table): number {
    const address = this.room("map", map.rows, this.columns);
    if (map !== this.writtenMap) this.machine.writeTable(map, address);
    this.writtenMap = map;
    return address;
  }

  /** Calls an entry point that takes rows on an image. */
  private onImage(name: "pushPart" | "findBrokenRows", rows: Table, map: Table, level: number, last: number): number {
    const given = this.machine.writeVector(rows.data, this.room("rows", rows.rows, rows.columns));
    const pulled = this.room("pulled", rows.rows, this.columns);
    return this.machine.call(name, this.handle, given, rows.rows, this.writeMap(map), map.rows, pulled, level, last);
  }

  /** Pushes the part on which no row is above the level. False, with nothing pushed, if there is none. */
  push(rows: Table, map: Table, level: number): boolean {
    const count = this.onImage("pushPart", rows, map, level, MAX_VERTICES);
    if (count < 0) throw new KernelMemoryError(`a polytope has more than the limit of ${MAX_VERTICES} vertices`);
    return count > 0;
  }

  pop(): void {
    this.machine.call("popPart", this.handle);
  }

  /** The rows that are above the level somewhere. */
  broken(rows: Table, map: Table, level: number): Int32Array {
    const list = this.room("result", 1, rows.rows);
    const count = this.onImage("findBrokenRows", rows, map, level, list);
    return this.machine.readIntegers(list, count);
  }

  /** Of some sets, those in which each row is within the level at some vertex: the first test of `push`. */
  meeting(sets: PackedRegions, among: readonly number[], map: Table, level: number): Int32Array {
    const { machine } = this;
    const [rows, starts] = this.resident.get(sets) ?? this.settle(sets);
    const list = machine.writeIntegers(among, this.room("result", 1, among.length));
    const image = [this.writeMap(map), map.rows, this.room("pulled", 1, this.columns)];
    const count = machine.call("keepMeeting", this.handle, rows, starts, list, among.length, ...image, level);
    return machine.readIntegers(list, count);
  }

  private settle(sets: PackedRegions): number[] {
    const addresses = [this.machine.writeVector(sets.halfSpaces.data), this.machine.writeIntegers(sets.starts)];
    this.resident.set(sets, addresses);
    return addresses;
  }

  extent(map: Table): Extent {
    const result = this.room("result", 4, map.rows);
    this.machine.call("measureImage", this.handle, this.writeMap(map), map.rows, result);
    const view = this.machine.viewTable(result, 3, map.rows);
    const [min, max, middle] = [0, 1, 2].map((row) => readNumbers(view, row * padded(map.rows), map.rows));
    return { min, max, middle };
  }

  /** A degenerate vertex comes several times. */
  vertices(): number[][] {
    const count = this.machine.call("countVertices", this.handle);
    const result = this.room("result", count, this.columns);
    this.machine.call("copyVertices", this.handle, result);
    return fromTable(this.machine.readTable(result, count, this.columns));
  }

  /** Whether at each point one of the forms, of which there are one or two, is negative. */
  sign(forms: Table, isAffine: boolean, splits: number): { sign: Sign; witness: number[] } {
    const address = this.machine.writeTable(forms, this.room("forms", forms.rows, this.columns));
    const witness = this.room("result", 1, this.columns);
    const count = forms.rows / this.columns;
    const code = this.machine.call("decideSign", this.handle, address, count, Number(isAffine), splits, witness);
    return {
      sign: SIGNS[code],
      witness: readNumbers(this.machine.viewTable(witness, 1, this.columns), 0, this.columns),
    };
  }

  /** A count that grows by about one for each product of two points, and is the same on every machine. */
  get work(): number {
    return this.machine.call("workOnPolytopes", this.handle);
  }
}
