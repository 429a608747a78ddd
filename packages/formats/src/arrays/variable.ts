// What MAT and npz files share: named arrays of numbers, in any type and byte order.
import { range } from "@polylaw/numerics";
import { MAX_ENTRIES, refuse } from "../notation/values.js";

export const MAX_VARIABLES = 10_000;

export interface Variable {
  /** What it is, in words. */
  readonly kind: string;
  /** For a MATLAB object. */
  readonly objectClass?: string;
  /** Whether its entries are true or false. */
  readonly isLogical?: boolean;
  /** For a Python object. */
  readonly isNone?: () => boolean;
  /** Absent unless it holds real numbers. It is unpacked only when it is read. */
  readonly read?: () => { rows: number[][]; isFlat: boolean };
  /** For a cell array, or an array of three dimensions: a list of numbers at each row and column. */
  readonly readLists?: () => number[][][];
}

export type Variables = ReadonlyMap<string, Variable>;

export const damaged = (): never => refuse("is damaged, or cut short");
export const tooManyVariables = (): never => refuse(`has more than the limit of ${MAX_VARIABLES} variables`);

export function slice(bytes: Uint8Array, start: number, length: number): Uint8Array {
  return start + length <= bytes.length ? bytes.subarray(start, start + length) : damaged();
}

const GETTERS: Record<string, (view: DataView, at: number, isLittle: boolean) => number> = {
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, isLittle) => view.getInt16(at, isLittle),
  u2: (view, at, isLittle) => view.getUint16(at, isLittle),
  i4: (view, at, isLittle) => view.getInt32(at, isLittle),
  u4: (view, at, isLittle) => view.getUint32(at, isLittle),
  i8: (view, at, isLittle) => Number(view.getBigInt64(at, isLittle)),
  u8: (view, at, isLittle) => Number(view.getBigUint64(at, isLittle)),
  f4: (view, at, isLittle) => view.getFloat32(at, isLittle),
  f8: (view, at, isLittle) => view.getFloat64(at, isLittle),
};

export const isNumberType = (type: string): boolean => Object.hasOwn(GETTERS, type);

/** `type` is a letter and a count of bytes, as in NumPy. */
export function numbersOf(bytes: Uint8Array, type: string, isLittle = true): number[] {
  const size = Number(type[1]);
  if (!isNumberType(type) || bytes.length % size !== 0 || bytes.length > size * MAX_ENTRIES) damaged();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return range(bytes.length / size).map((k) => GETTERS[type](view, k * size, isLittle));
}

export const numberAt = (bytes: Uint8Array, at: number, type: string, isLittle = true): number =>
  numbersOf(slice(bytes, at, Number(type[1])), type, isLittle)[0];

/** A variable of real numbers. `entries` gives them all, by rows or by columns. */
export function numeric(name: string, shape: readonly number[], byColumns: boolean, entries: () => number[]): Variable {
  const [height, width] = shape.length < 2 ? [1, shape[0] ?? 1] : shape;
  const kind = shape.join(" by ") || "a number";
  const read = (): { rows: number[][]; isFlat: boolean } => {
    if (shape.slice(2).some((size) => size !== 1)) refuse(`${name} is ${kind}, and a matrix has two dimensions`);
    if (Math.max(height, width, height * width) > MAX_ENTRIES)
      refuse(`${name} is ${kind}, past the limit of ${MAX_ENTRIES} numbers`);
    const values = entries();
    if (!(height >= 0) || values.length !== height * width) damaged();
    const rows = range(height).map((i) => range(width).map((j) => values[byColumns ? j * height + i : i * width + j]));
    return { rows: width > 0 ? rows : [], isFlat: shape.length < 2 };
  };
  const readLists = (): number[][][] => {
    const depth = shape[2];
    if (Math.max(height, 1) * Math.max(width, 1) * Math.max(depth, 1) > MAX_ENTRIES)
      refuse(`${name} is ${kind}, past the limit of ${MAX_ENTRIES} numbers`);
    const values = entries();
    if (values.length !== height * width * depth) damaged();
    const at = (i: number, j: number, k: number): number =>
      values[byColumns ? (k * width + j) * height + i : (i * width + j) * depth + k];
    return range(height).map((i) => range(width).map((j) => range(depth).map((k) => at(i, j, k))));
  };
  return { kind, read, ...(shape.length === 3 && { readLists }) };
}
