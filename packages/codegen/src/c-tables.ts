// An evaluator's constant tables in C. On AVR they stay in program memory, which has instructions of its own: lpm reaches
// its first 64 kB, and elpm all of it.
import type { Precision, Store } from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { C_TYPES, LITERALS } from "./c-numbers.js";
import { BYTES_OF, type EntryType, entryTypeOf } from "./layout.js";
import { wrapped } from "./source.js";

/** In bytes: the largest array on AVR, the reach of lpm, and the largest flash of any AVR. */
const AVR = { array: 32_767, near: 65_536, flash: 393_216 };

/** The instructions that load `value` from Z, a byte at a time. */
const loads = (instruction: string, type: EntryType): string[] =>
  range(BYTES_OF[type]).map((k) =>
    type === "Float64" ? `${instruction} %r0+${k}, Z+` : `${instruction} %${"ABCD"[k]}0, Z+`,
  );

function reader(name: string, type: EntryType, isFar: boolean): string {
  // RAMPZ, at 0x3b, holds an address's third byte. Other code may rely on its value.
  const farLoads = ["in __tmp_reg__, 0x3b", "out 0x3b, %2", ...loads("elpm", type), "out 0x3b, __tmp_reg__"];
  const read = isFar
    ? `uint16_t low = (uint16_t)at;\n  __asm__("${farLoads.join("\\n\\t")}" : "=&r"(value), "+z"(low) : "r"((uint8_t)(at >> 16)));`
    : `__asm__("${loads("lpm", type).join("\\n\\t")}" : "=&r"(value), "+z"(at));`;
  const address = isFar ? "uint32_t at" : `const ${C_TYPES[type]} *at`;
  return `static inline ${C_TYPES[type]} ${name}_read${type}(${address}) {\n  ${C_TYPES[type]} value;\n  ${read}\n  return value;\n}`;
}

/** Defines NAME_FLASH, which places a table; NAME_at, the address of an entry; and a reader for each type. */
function access(name: string, types: readonly EntryType[], bytes: number): string {
  const tooLarge = (reach: number): string =>
    bytes > reach
      ? `#error "This controller's tables take ${bytes} bytes, more than this AVR's flash. Make it smaller with polylaw reduce."\n`
      : "";
  return `#if defined(__AVR__) && defined(__AVR_HAVE_ELPMX__)
${tooLarge(AVR.flash)}/* Among the code, so that the first 64 kB are left to the data that other code reads with lpm. */
#define ${name}_FLASH __attribute__((__section__(".text.${name}.tables"), __aligned__(2)))
#define ${name}_at(table, k) (sizeof *(table) * (uint32_t)(k) + __extension__({ \\
  uint32_t start; \\
  __asm__("ldi %A0, lo8(%1)\\n\\tldi %B0, hi8(%1)\\n\\tldi %C0, hh8(%1)\\n\\tldi %D0, 0" : "=d"(start) : "i"(table)); \\
  start; }))
${types.map((type) => reader(name, type, true)).join("\n")}
#else
#define ${name}_at(table, k) (&(table)[k])
#if defined(__AVR__) && defined(__AVR_HAVE_LPMX__)
${tooLarge(AVR.near)}#define ${name}_FLASH __attribute__((__progmem__))
${types.map((type) => reader(name, type, false)).join("\n")}
#else
#define ${name}_FLASH
${types.map((type) => `#define ${name}_read${type}(at) (*(at))`).join("\n")}
#endif
#endif`;
}

export interface Tables {
  readonly source: string;
  /** The expression that reads an entry. */
  entry(table: Store, at: string): string;
}

/** `index` is the C type of an index. */
export function printTables(name: string, tables: readonly Store[], precision: Precision, index: string): Tables {
  const types = new Map(tables.map((table) => [table, entryTypeOf(table, precision)]));
  const typeOf = (table: Store): EntryType => types.get(table) as EntryType;
  const bytes = tables.reduce((sum, table) => sum + table.length * BYTES_OF[typeOf(table)], 0);
  const partLength = (table: Store): number => Math.floor(AVR.array / BYTES_OF[typeOf(table)]);
  const isSplit = (table: Store): boolean => bytes <= AVR.flash && table.length > partLength(table);
  const arrayOf = (table: Store, part = 0): string => `${name}_${table.name}_${part || ""}`;
  const read = (table: Store, at: string, part = 0): string =>
    `${name}_read${typeOf(table)}(${name}_at(${arrayOf(table, part)}, ${at}))`;

  const declare = (table: Store): string => {
    const [type, length] = [typeOf(table), partLength(table)];
    // C has no empty arrays.
    const entries = table.values?.length ? Array.from(table.values, LITERALS[type]) : ["0"];
    const opening = (part: number, size: number | ""): string =>
      `static const ${C_TYPES[type]} ${arrayOf(table, part)}[${size}] ${name}_FLASH = {`;
    if (!isSplit(table)) return `${opening(0, entries.length)}\n${wrapped(entries)}\n};`;
    const later = range(Math.ceil(entries.length / length)).slice(1);
    const rows = (part: number): string => wrapped(entries.slice(part * length, (part + 1) * length));
    return [
      `/* On AVR an array has at most ${AVR.array} bytes, so there this table is in parts. */`,
      opening(0, ""),
      rows(0),
      ...later.flatMap((part) => ["#ifdef __AVR__", "};", opening(part, ""), "#endif", rows(part)]),
      "};",
      `static ${C_TYPES[type]} ${arrayOf(table)}entry(${index} k) {`,
      "#ifdef __AVR__",
      ...later
        .toReversed()
        .map((part) => `  if (k >= ${part * length}) return ${read(table, `k - ${part * length}`, part)};`),
      "#endif",
      `  return ${read(table, "k")};`,
      "}",
    ].join("\n");
  };
  return {
    source: [access(name, [...new Set(types.values())], bytes), ...tables.map(declare)].join("\n\n"),
    entry: (table, at) => (isSplit(table) ? `${arrayOf(table)}entry(${at})` : read(table, at)),
  };
}
