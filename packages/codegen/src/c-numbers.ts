// C's types and constants.
import type { EntryType } from "./layout.js";
import { floatDigits } from "./source.js";

export const C_TYPES: Record<EntryType, string> = {
  Uint8: "uint8_t",
  Uint16: "uint16_t",
  Int32: "int32_t",
  Float32: "float",
  Float64: "double",
};

const withPoint = (digits: string): string => (/[.e]/.test(digits) ? digits : `${digits}.0`);

export const LITERALS: Record<EntryType, (value: number) => string> = {
  Uint8: String,
  Uint16: String,
  Int32: (value) => `${value}${Math.abs(value) > 32_767 ? "L" : ""}`,
  // A compiler warns of a constant that it must flush to zero.
  Float32: (value) => `${withPoint(Math.abs(value) < 2 ** -126 ? "0" : floatDigits(value))}f`,
  Float64: (value) => withPoint(`${Math.abs(value) < 2 ** -1022 ? 0 : value}`),
};
