// Reads from a module's globals what it was printed with. The bytes are never run.
import type { Precision } from "@polylaw/laws";
import { EXPORT, PREAMBLE, PRECISION_CODES, SECTION } from "./module.js";

/** A module has fewer globals and exports. */
const MOST_ENTRIES = 32;

/** Past the end it gives zeros. */
class Reader {
  at = PREAMBLE.length;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  byte(): number {
    return this.bytes[this.at++] ?? 0;
  }

  /** In LEB128, and not negative. */
  number(): number {
    let value = 0;
    for (let [shift, byte] = [0, 128]; byte >= 128 && shift < 35; shift += 7) {
      byte = this.byte();
      value += (byte % 128) * 2 ** shift;
    }
    return value;
  }

  name(): string {
    const length = this.number();
    this.at += length;
    return new TextDecoder().decode(this.bytes.subarray(this.at - length, this.at).subarray(0, MOST_ENTRIES));
  }

  list<Entry>(entry: () => Entry): Entry[] {
    return Array.from({ length: Math.min(this.number(), MOST_ENTRIES) }, entry);
  }
}

function globalsOf(bytes: Uint8Array): Map<string, number | undefined> {
  const reader = new Reader(bytes);
  let values: number[] = [];
  for (let sections = 0; sections < SECTION.export; sections++) {
    const [id, size] = [reader.byte(), reader.number()];
    const end = reader.at + size;
    if (id === SECTION.export) {
      const entries = reader.list(() => ({ name: reader.name(), kind: reader.byte(), index: reader.number() }));
      return new Map(
        entries.filter(({ kind }) => kind === EXPORT.global).map(({ name, index }) => [name, values[index]]),
      );
    }
    // Each is a type, a mutability, an opcode, the constant, and an end.
    if (id === SECTION.global)
      values = reader.list(() => [reader.byte(), reader.byte(), reader.byte(), reader.number(), reader.byte()][3]);
    reader.at = end;
  }
  return new Map();
}

/** Nothing, if the bytes are not like an evaluator's. Only printing it again shows that they are one. */
export function statedOptionsOf(bytes: Uint8Array): { precision: Precision; batch?: number; step?: true } | undefined {
  const globals = PREAMBLE.every((byte, k) => bytes[k] === byte) ? globalsOf(bytes) : undefined;
  if (!globals?.has("parameters")) return undefined;
  const [code, batch] = [globals.get("precision"), globals.get("batch")];
  const precision = code === PRECISION_CODES.f32 ? "f32" : code === PRECISION_CODES.fixed ? "fixed" : "f64";
  return { precision, ...(batch !== undefined && { batch }), ...(globals.has("signals") && { step: true }) };
}
