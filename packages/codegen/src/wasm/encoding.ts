// The part of WebAssembly's binary format that an evaluator needs.
import { BYTES_OF, type EntryType } from "../layout.js";

export type Code = readonly number[];
export type NumberType = "i32" | "f32" | "f64";

export const TYPE = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b, none: 0x40, function: 0x60 };
export const CONTROL = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
};
export const LOCAL = { get: 0x20, set: 0x21, tee: 0x22 };
export const I32 = {
  isZero: 0x45,
  differs: 0x47,
  less: 0x48,
  above: 0x4a,
  atMost: 0x4c,
  atLeast: 0x4e,
  add: 0x6a,
  subtract: 0x6b,
  multiply: 0x6c,
  divide: 0x6d,
  and: 0x71,
  shiftLeft: 0x74,
  shiftRight: 0x76,
  wrap: 0xa7,
};
export const I64 = { loadHalf: 0x34, constant: 0x42, multiply: 0x7e, shiftRight: 0x87, extend: 0xac };
export const FLOAT = {
  f32: { less: 0x5d, atMost: 0x5f, size: 0x8b, negate: 0x8c, add: 0x92, subtract: 0x93, multiply: 0x94, divide: 0x95 },
  f64: { less: 0x63, atMost: 0x65, size: 0x99, negate: 0x9a, add: 0xa0, subtract: 0xa1, multiply: 0xa2, divide: 0xa3 },
};
export const VECTOR = {
  load: [0xfd, 0x00],
  f32: { lanes: 4, lane: [0xfd, 0x1f], add: [0xfd, 0xe4, 0x01], multiply: [0xfd, 0xe6, 0x01] },
  f64: { lanes: 2, lane: [0xfd, 0x21], add: [0xfd, 0xf0, 0x01], multiply: [0xfd, 0xf2, 0x01] },
};
export const LOAD: Record<EntryType, number> = { Int32: 0x28, Float32: 0x2a, Float64: 0x2b, Uint8: 0x2d, Uint16: 0x2f };
export const STORE: Record<EntryType, number> = {
  Int32: 0x36,
  Float32: 0x38,
  Float64: 0x39,
  Uint8: 0x3a,
  Uint16: 0x3b,
};

export const unsigned = (value: number): Code =>
  value < 128 ? [value] : [(value % 128) | 128, ...unsigned(value >>> 7)];
const signed = (value: number): Code =>
  value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];

export const list = (items: readonly Code[]): Code => [...unsigned(items.length), ...items.flat()];
export const sized = (code: Code): Code => [...unsigned(code.length), ...code];

export function constant(type: NumberType, value: number): Code {
  if (type === "i32") return [0x41, ...signed(value | 0)];
  const bytes = new DataView(new ArrayBuffer(type === "f32" ? 4 : 8));
  bytes[type === "f32" ? "setFloat32" : "setFloat64"](0, value, true);
  return [type === "f32" ? 0x43 : 0x44, ...new Uint8Array(bytes.buffer)];
}

/** Multiplies the integer on the stack. */
export function times(factor: number): Code {
  const shift = Math.log2(factor);
  if (shift === 0) return [];
  return Number.isInteger(shift)
    ? [...constant("i32", shift), I32.shiftLeft]
    : [...constant("i32", factor), I32.multiply];
}

/** What follows a load or a store: its alignment, and its constant offset. */
export const place = (type: EntryType, offset: number): Code => [Math.log2(BYTES_OF[type]), ...unsigned(offset)];

/** A function's entry in the code section. Locals of one type must be together. */
export function functionOf(localTypes: readonly number[], body: Code): Code {
  const runs = [...new Set(localTypes)].map((type) => [
    ...unsigned(localTypes.filter((own) => own === type).length),
    type,
  ]);
  return sized([...list(runs), ...body, CONTROL.end]);
}
