// Prints an evaluator as C99, which is also C++: a source file and its header.
import { contentsOf, type Evaluator, type Store } from "@polylaw/controller";
import { range } from "@polylaw/numerics";
import { type EntryType, entryTypeOf, largestOf, REAL_TYPES } from "./layout.js";
import { commentText, type Dialect, floatDigits, localName, printRoutine, stateEntry, wrapped } from "./source.js";

const C_TYPES: Record<EntryType, string> = {
  Uint8: "uint8_t",
  Uint16: "uint16_t",
  Int32: "int32_t",
  Float32: "float",
  Float64: "double",
};
/** Indices and their sums stay within an int of 16 bits if no table is longer, or has a larger entry. */
const SHORT_INDEX = 30_000;

/** A file's stem as an identifier. Any other text of a user's goes only in comments. */
export function identifierOf(stem: string): string {
  const name = stem.replace(/[^A-Za-z0-9]+/g, (run) => (/^_+$/.test(run) ? run : "_")).replace(/^_+/, "");
  return /^[A-Za-z]/.test(name) ? name : `law${name && `_${name}`}`;
}

const withPoint = (digits: string): string => (/[.e]/.test(digits) ? digits : `${digits}.0`);

const LITERALS: Record<EntryType, (value: number) => string> = {
  Uint8: String,
  Uint16: String,
  Int32: (value) => `${value}${Math.abs(value) > 32_767 ? "L" : ""}`,
  // A compiler warns of a constant that it must flush to zero.
  Float32: (value) => `${withPoint(Math.abs(value) < 2 ** -126 ? "0" : floatDigits(value))}f`,
  Float64: (value) => withPoint(`${Math.abs(value) < 2 ** -1022 ? 0 : value}`),
};

function conversions(name: string, { scales }: Evaluator): string {
  const list = (values: readonly number[]): string => values.map(LITERALS.Float64).join(", ");
  return `
/* x[j] is the state times its scale, rounded to the nearest; the input is u[i] over its scale. Each is a power of two. */
#define ${name.toUpperCase()}_X_SCALES {${list(scales.x)}}
#define ${name.toUpperCase()}_U_SCALES {${list(scales.u)}}

/* A NaN, or a value that does not fit, gives a state outside the domain. */
static inline ${name}_real ${name}_from_state(int j, double value) {
  const double scales[] = ${name.toUpperCase()}_X_SCALES;
  const double count = value * scales[j];
  if (!(count > -2147483000.0 && count < 2147483000.0)) return -2147483647L - 1;
  return (${name}_real)(count < 0 ? count - 0.5 : count + 0.5);
}

static inline double ${name}_to_input(int i, ${name}_real count) {
  const double scales[] = ${name.toUpperCase()}_U_SCALES;
  return (double)count / scales[i];
}
`;
}

function printHeader(name: string, evaluator: Evaluator, facts: readonly string[]): string {
  const { x, u, precision } = evaluator;
  const keepsMemory = contentsOf(evaluator).stores.some((store) => !store.values && store !== x && store !== u);
  const narrowDouble = `
#if defined(__SIZEOF_DOUBLE__) && __SIZEOF_DOUBLE__ < 8
#error "This controller needs a double of 64 bits, and this target's has 32. Export it with --precision f32 or fixed."
#endif
typedef char ${name}_needs_a_double_of_64_bits[sizeof(double) >= 8 ? 1 : -1];
`;
  return `/*
 * A controller, written by Polylaw.
 *
${facts.map((line) => ` * ${commentText(line)}`).join("\n")}
 */
#ifndef POLYLAW_${name}_H
#define POLYLAW_${name}_H

#include <stdint.h>
${precision === "f64" ? narrowDouble : ""}
#define ${name.toUpperCase()}_PARAMETERS ${x.length}
#define ${name.toUpperCase()}_INPUTS ${u.length}

typedef ${C_TYPES[REAL_TYPES[precision]]} ${name}_real;
${precision === "fixed" ? conversions(name, evaluator) : ""}
#ifdef __cplusplus
extern "C" {
#endif

/*
 * Reads x and writes u. Returns 0 or more inside the domain. Outside it, or for a NaN, it returns -1, and u holds the
 * admissible input nearest zero, which is not a control action. ${keepsMemory ? "It has static memory, so it is not reentrant." : "It is reentrant."}
 */
int ${name}_evaluate(const ${name}_real *x, ${name}_real *u);

#ifdef __cplusplus
}
#endif

#endif
`;
}

/** On AVR, tables stay in program memory, which has instructions of its own. */
function flashAccess(name: string, types: readonly EntryType[]): string {
  const onAvr = (type: EntryType): string => {
    const lanes = { Uint8: "A", Uint16: "AB", Int32: "ABCD", Float32: "ABCD", Float64: "" }[type];
    const read = lanes
      ? `__asm__("${[...lanes].map((lane) => `lpm %${lane}0, Z+`).join("\\n\\t")}" : "=&r"(value), "+z"(at));`
      : 'for (unsigned k = 0; k < sizeof value; k++) __asm__("lpm %0, Z+" : "=r"(((uint8_t *)&value)[k]), "+z"(at));';
    return `static inline ${C_TYPES[type]} ${name}_read${type}(const ${C_TYPES[type]} *at) {\n  ${C_TYPES[type]} value;\n  ${read}\n  return value;\n}`;
  };
  return `#if defined(__AVR__) && defined(__AVR_HAVE_LPMX__)
#define ${name}_FLASH __attribute__((__progmem__))
${types.map(onAvr).join("\n")}
#else
#define ${name}_FLASH
${types.map((type) => `#define ${name}_read${type}(at) (*(at))`).join("\n")}
#endif`;
}

/** `facts` are lines for the header's comment. */
export function printC(
  evaluator: Evaluator,
  stem: string,
  facts: readonly string[],
): { source: string; header: string } {
  const { x, u, precision, body } = evaluator;
  const name = identifierOf(stem);
  const { stores, locals } = contentsOf(evaluator);
  const own = stores.filter((store) => store !== x && store !== u);
  const typeOf = (store: Store): EntryType => entryTypeOf(store, precision);
  const types = new Map(own.map((store) => [store, typeOf(store)]));
  const isShort = own.every(
    (store) => store.length < SHORT_INDEX && (store.type === "real" || largestOf(store) < SHORT_INDEX),
  );
  const index = isShort ? "int" : "int32_t";
  const declare = (store: Store): string => {
    const type = typeOf(store);
    // C has no empty arrays.
    const head = `${C_TYPES[type]} ${name}_${store.name}_[${Math.max(1, store.length)}]`;
    const entries = store.values && (store.length > 0 ? Array.from(store.values, LITERALS[type]) : ["0"]);
    return entries ? `static const ${head} ${name}_FLASH = {\n${wrapped(entries)}\n};` : `static ${head};`;
  };
  const dialect: Dialect = {
    real: LITERALS[REAL_TYPES[precision]],
    entry(store, at) {
      if (store === x || store === u) return store === x ? stateEntry(at, x.length) : `u[${at}]`;
      const entry = `${name}_${store.name}_[${at}]`;
      return store.values
        ? `${store.type === "index" ? `(${index})` : ""}${name}_read${types.get(store)}(&${entry})`
        : entry;
    },
    arithmetic: (operator, left, right, plain) =>
      precision === "fixed" && operator === "multiply" ? `${name}_times(${left}, ${right})` : plain,
    asNumber: (comparison) => comparison,
    result: (value) => (isShort ? value : `(int)(${value})`),
  };
  const header = printHeader(name, evaluator, facts);
  const support =
    precision === "fixed"
      ? `/* The high word of the whole product. */\nstatic inline int32_t ${name}_times(int32_t a, int32_t b) {\n  return (int32_t)(((int64_t)a * b) >> 32);\n}`
      : '#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__\n#error "Under -ffast-math or -ffinite-math-only, this controller could not tell a NaN, nor keep its error bound."\n#endif';
  const parts = [
    // Any other name could not stand in an include line.
    /^[\w.+-]+$/.test(stem) ? `/* Written by Polylaw. The header says what it is. */\n#include "${stem}.h"` : header,
    support,
    flashAccess(name, [...new Set(own.filter(({ values }) => values).map(typeOf))]),
    ...own.map(declare),
    [
      `int ${name}_evaluate(const ${name}_real *x, ${name}_real *u) {`,
      ...range(x.length).map((j) => `  const ${name}_real x${j}_ = x[${j}];`),
      ...locals.map((local) => `  ${local.type === "real" ? `${name}_real` : index} ${localName(local.name)} = 0;`),
      printRoutine(body, dialect),
      "}",
    ].join("\n"),
  ];
  return { source: `${parts.join("\n\n")}\n`, header };
}
