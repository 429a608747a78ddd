// Prints an evaluator as C99, which is also C++: a source file and its header.
import { contentsOf, type Evaluator, type Precision, type Store } from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { C_TYPES, LITERALS } from "./c-numbers.js";
import { printTables } from "./c-tables.js";
import { entryTypeOf, largestOf, REAL_TYPES } from "./layout.js";
import { commentText, type Dialect, localName, printRoutine, stateEntry } from "./source.js";

/** Indices and their sums stay within an int of 16 bits if no table is longer, or has a larger entry. */
const SHORT_INDEX = 30_000;

/** A file's stem as an identifier. Any other text of a user's goes only in comments. */
export function identifierOf(stem: string): string {
  const name = stem.replace(/[^A-Za-z0-9]+/g, (run) => (/^_+$/.test(run) ? run : "_")).replace(/^_+/, "");
  return /^[A-Za-z]/.test(name) ? name : `law${name && `_${name}`}`;
}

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
  /* By its bits, since flags such as -ffast-math let a comparison pass a NaN. */
  union { double real; uint32_t narrow; uint64_t wide; } bits;
  bits.real = value;
  if (sizeof value == 4 ? (bits.narrow >> 23 & 0xff) == 0xff : (bits.wide >> 52 & 0x7ff) == 0x7ff) return -2147483647L - 1;
  if (!(count > -2147483000.0 && count < 2147483000.0)) return -2147483647L - 1;
  return (${name}_real)(count < 0 ? count - 0.5 : count + 0.5);
}

static inline double ${name}_to_input(int i, ${name}_real count) {
  const double scales[] = ${name.toUpperCase()}_U_SCALES;
  return (double)count / scales[i];
}
`;
}

function printHeader(name: string, evaluator: Evaluator, facts: readonly string[], digest?: string): string {
  const { x, u, precision } = evaluator;
  const keepsMemory = contentsOf(evaluator).stores.some((store) => !store.values && store !== x && store !== u);
  const lines = digest ? [...facts, `SHA-256 of the controller file: ${digest}`] : facts;
  const narrowDouble = `
#if defined(__SIZEOF_DOUBLE__) && __SIZEOF_DOUBLE__ < 8
#error "This controller needs a double of 64 bits, and this target's has 32. Export it with --precision f32 or fixed."
#endif
typedef char ${name}_needs_a_double_of_64_bits[sizeof(double) >= 8 ? 1 : -1];
`;
  return `/*
 * A controller, written by Polylaw.
 *
${lines.map((line) => ` * ${commentText(line)}`).join("\n")}
 */
#ifndef POLYLAW_${name}_H
#define POLYLAW_${name}_H

#include <stdint.h>
${precision === "f64" ? narrowDouble : ""}
#define ${name.toUpperCase()}_PARAMETERS ${x.length}
#define ${name.toUpperCase()}_INPUTS ${u.length}
${digest ? `#define ${name.toUpperCase()}_FILE_SHA256 "${digest}"\n` : ""}
typedef ${C_TYPES[REAL_TYPES[precision]]} ${name}_real;
${precision === "fixed" ? conversions(name, evaluator) : ""}
#ifdef __cplusplus
extern "C" {
#endif

/*
 * Reads x and writes u. Returns 0 or more inside the domain. Outside it, or for a NaN, it returns -1, and u holds the
 * admissible input nearest zero, or any operating point, which is not a control action. ${keepsMemory ? "It has static memory, so it is not reentrant." : "It is reentrant."}
 */
int ${name}_evaluate(const ${name}_real *x, ${name}_real *u);

#ifdef __cplusplus
}
#endif

#endif
`;
}

/** Stops the build under flags that change the arithmetic, or else works without what they assume away. */
function floatingPointGuards(name: string, precision: Precision): string {
  const [word, exponent, far] =
    precision === "f64"
      ? ["uint64_t", "0x7ff0000000000000ULL", "0x5f00000000000000ULL"]
      : ["uint32_t", "0x7f800000UL", "0x7e000000UL"];
  const wideConstants = `
/* Under -fsingle-precision-constant, the tables would be rounded to float, past the error bound. */
typedef char ${name}_cannot_be_built_with_fsingle_precision_constant[sizeof(1.0) == sizeof(double) ? 1 : -1];`;
  return `#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "Under -ffast-math or -ffinite-math-only, this controller could not tell a NaN, nor keep its error bound."
#endif${precision === "f64" ? wideConstants : ""}

/* No macro shows clang's -fno-honor-nans. So a NaN or an infinity is told by its bits, and becomes a state far outside the domain. */
#ifdef __clang__
static inline ${name}_real ${name}_finite(const ${name}_real *at) {
  ${word} bits;
  ${name}_real value;
  __builtin_memcpy(&bits, at, sizeof bits);
  if ((bits & ${exponent}) == ${exponent}) bits = ${far};
  __builtin_memcpy(&value, &bits, sizeof bits);
  return value;
}
#else
#define ${name}_finite(at) (*(at))
#endif`;
}

/** `facts` are lines for the header's comment, and `digest` is the SHA-256 of the controller's file. */
export function printC(
  evaluator: Evaluator,
  stem: string,
  facts: readonly string[],
  digest?: string,
): { source: string; header: string } {
  const { x, u, precision, body } = evaluator;
  const name = identifierOf(stem);
  const { stores, locals } = contentsOf(evaluator);
  const own = stores.filter((store) => store !== x && store !== u);
  const isShort = own.every(
    (store) => store.length < SHORT_INDEX && (store.type === "real" || largestOf(store) < SHORT_INDEX),
  );
  const index = isShort ? "int" : "int32_t";
  const tables = printTables(
    name,
    own.filter(({ values }) => values),
    precision,
    index,
  );
  // C has no empty arrays.
  const declareMemory = (store: Store): string =>
    `static ${C_TYPES[entryTypeOf(store, precision)]} ${name}_${store.name}_[${Math.max(1, store.length)}];`;
  const dialect: Dialect = {
    real: LITERALS[REAL_TYPES[precision]],
    entry(store, at) {
      if (store === x || store === u) return store === x ? stateEntry(at, x.length) : `u[${at}]`;
      if (!store.values) return `${name}_${store.name}_[${at}]`;
      return `${store.type === "index" ? `(${index})` : ""}${tables.entry(store, at)}`;
    },
    arithmetic: (operator, left, right, plain) =>
      precision === "fixed" && operator === "multiply" ? `${name}_times(${left}, ${right})` : plain,
    asNumber: (comparison) => comparison,
    result: (value) => (isShort ? value : `(int)(${value})`),
  };
  const header = printHeader(name, evaluator, facts, digest);
  const support =
    precision === "fixed"
      ? `/* The high word of the whole product. */\nstatic inline int32_t ${name}_times(int32_t a, int32_t b) {\n  return (int32_t)(((int64_t)a * b) >> 32);\n}`
      : floatingPointGuards(name, precision);
  const parts = [
    // Any other name could not stand in an include line.
    /^[\w.+-]+$/.test(stem) ? `/* Written by Polylaw. The header says what it is. */\n#include "${stem}.h"` : header,
    support,
    tables.source,
    ...own.filter(({ values }) => !values).map(declareMemory),
    [
      `int ${name}_evaluate(const ${name}_real *x, ${name}_real *u) {`,
      ...range(x.length).map(
        (j) => `  const ${name}_real x${j}_ = ${precision === "fixed" ? `x[${j}]` : `${name}_finite(x + ${j})`};`,
      ),
      ...locals.map((local) => `  ${local.type === "real" ? `${name}_real` : index} ${localName(local.name)} = 0;`),
      printRoutine(body, dialect),
      "}",
    ].join("\n"),
  ];
  return { source: `${parts.join("\n\n")}\n`, header };
}
