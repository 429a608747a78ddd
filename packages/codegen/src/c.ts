// Prints an evaluator, and any whole controller around it, as C99, which is also C++: a source file and its header.
import {
  type Evaluator,
  givesResult,
  type Precision,
  type Procedure,
  type Store,
  usedBy,
  type WholeController,
  withCallees,
} from "@polylaw/laws/internal";
import { range } from "@polylaw/numerics";
import { printHeader } from "./c-header.js";
import { LITERALS } from "./c-numbers.js";
import { printProduct } from "./c-product.js";
import { fieldsOf } from "./c-step-header.js";
import { printTables } from "./c-tables.js";
import { BYTES_OF, largestOf, memoryOf, proceduresOf, REAL_TYPES, wholeContentsOf } from "./layout.js";
import { type Dialect, localName, printRoutine, stateEntry } from "./source.js";

/** Indices and their sums stay within an int of 16 bits if no table is longer, or has a larger entry. */
const SHORT_INDEX = 30_000;
/** A thread on a host may have a stack of only 128 kB. */
const MOST_STACK_BYTES = 65_536;

/** A file's stem as an identifier. Any other text of a user's goes only in comments. */
export function identifierOf(stem: string): string {
  const name = stem.replace(/[^A-Za-z0-9]+/g, (run) => (/^_+$/.test(run) ? run : "_")).replace(/^_+/, "");
  return /^[A-Za-z]/.test(name) ? name : `law${name && `_${name}`}`;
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

/** By its bits, which no compiler's flag can assume away. */
function finiteTest(name: string, precision: Precision): string {
  const [word, exponent] = precision === "f64" ? ["uint64_t", "0x7ff0000000000000ULL"] : ["uint32_t", "0x7f800000UL"];
  const test =
    precision === "fixed"
      ? "  return *at != -2147483647L - 1;"
      : `  union { ${name}_real real; ${word} bits; } both;\n  both.real = *at;\n  return (both.bits & ${exponent}) != ${exponent};`;
  return `static inline int ${name}_is_finite(const ${name}_real *at) {\n${test}\n}`;
}

/** `evaluate` takes no state. A host's stack has room for its working memory, and a device's may not. */
function evaluateInMemory(name: string, bytes: number): string {
  const storage = `${name.toUpperCase()}_EVALUATE_STORAGE`;
  return `#ifndef ${storage}
#if ${bytes > MOST_STACK_BYTES ? "0" : "defined(__linux__) || defined(__APPLE__) || defined(_WIN32)"}
#define ${storage}
#else
#define ${storage} static
#endif
#endif

int ${name}_evaluate(const ${name}_real *x, ${name}_real *u) {
  ${storage} ${name}_work work;
  return ${name}_run_law(&work, x, u);
}`;
}

/** The functions that the header declares. The caller's u may be shorter than the law's, and may overlap the signals. */
function entryPoints(name: string, { channels, entries }: WholeController): string {
  const eachInput = (copy: (i: number) => string): string =>
    range(channels.inputs.length)
      .map((i) => `  ${copy(i)};\n`)
      .join("");
  const [state, signals] = [`${name}_state *state`, `const ${name}_real *signals`];
  const copyIn = eachInput((i) => `state->u[${i}] = u[${i}]`);
  return `void ${name}_reset(${state}) {
  ${name}_run_${entries.reset.name}(state);
}

int ${name}_step(${state}, ${signals}, ${name}_real *u) {
  const int status = ${name}_run_${entries.step.name}(state, signals);
${eachInput((i) => `u[${i}] = state->u[${i}]`)}  return status;
}

int ${name}_bumpless_start(${state}, ${signals}, const ${name}_real *u) {
${copyIn}  return ${name}_run_${entries.start.name}(state, signals);
}

int ${name}_input_applied(${state}, const ${name}_real *u) {
${copyIn}  return ${name}_run_${entries.applied.name}(state);
}

int32_t ${name}_state_size(void) {
  return (int32_t)sizeof(${name}_state);
}`;
}

/** `facts` are lines for the header's comment, and `digest` is the SHA-256 of the controller's file. */
export function printC(
  evaluator: Evaluator,
  stem: string,
  facts: readonly string[],
  digest?: string,
  whole?: WholeController,
): { source: string; header: string } {
  const { x, u, precision } = evaluator;
  const name = identifierOf(stem);
  const real = `${name}_real`;
  const own = wholeContentsOf(evaluator, whole).stores.filter((store) => store !== x && store !== u);
  const isShort = own.every(
    (store) => store.length < SHORT_INDEX && (store.type === "real" || largestOf(store) < SHORT_INDEX),
  );
  const index = isShort ? "int_fast16_t" : "int_fast32_t";
  const tables = printTables(
    name,
    own.filter(({ values }) => values),
    precision,
    index,
  );
  const law: Procedure = whole?.law ?? { name: "law", body: evaluator.body, isLaw: true };
  const work = whole ? memoryOf(whole).work : own.filter(({ values }) => !values);
  const uses = (procedure: Procedure, stores: readonly (Store | undefined)[]): boolean =>
    withCallees([procedure]).some(({ body }) => usedBy(body).stores.some((store) => stores.includes(store)));
  const hasWork = uses(law, work);
  const nameOf = (procedure: Procedure): string =>
    procedure === law && !hasWork ? `${name}_evaluate` : `${name}_run_${procedure.name}`;
  /** Each parameter's declaration, and what a controller's procedure passes for it. */
  const parametersOf = (procedure: Procedure): string[][] =>
    procedure.isLaw
      ? [
          ...(uses(procedure, work) ? [[`${name}_work *work`, "&state->work"]] : []),
          [`const ${real} *x`, "state->x"],
          [`${real} *u`, "state->u"],
        ]
      : [
          [`${name}_state *state`, "state"],
          ...(uses(procedure, [whole?.s]) ? [[`const ${real} *signals`, "signals"]] : []),
        ];
  const dialectOf = ({ isLaw }: Procedure): Dialect => ({
    real: LITERALS[REAL_TYPES[precision]],
    entry(store, at) {
      if (store.values) return `${store.type === "index" ? `(${index})` : ""}${tables.entry(store, at)}`;
      if (store === whole?.s) return `signals[${at}]`;
      if (!isLaw) return `state->${work.includes(store) ? "work." : ""}${store.name}[${at}]`;
      return store === x ? stateEntry(at, x.length) : store === u ? `u[${at}]` : `work->${store.name}[${at}]`;
    },
    arithmetic: (operator, left, right, plain) =>
      precision === "fixed" && operator === "multiply" ? `${name}_times(${left}, ${right})` : plain,
    unrolls: true,
    asNumber: (comparison) => comparison,
    result: (value) => `(int)(${value})`,
    isFinite: (entry) => `${name}_is_finite(&${entry})`,
    call: (procedure) =>
      `${nameOf(procedure)}(${parametersOf(procedure)
        .map(([declaration, argument]) => (isLaw ? declaration.split("*")[1] : argument))
        .join(", ")})`,
  });
  const define = (procedure: Procedure): string => {
    const parameters = parametersOf(procedure).map(([declaration]) => declaration);
    const linkage = procedure === law && !hasWork ? "" : "static ";
    return [
      `${linkage}${givesResult(procedure) ? "int" : "void"} ${nameOf(procedure)}(${parameters.join(", ")}) {`,
      ...range(procedure.isLaw && usedBy(procedure.body).stores.includes(x) ? x.length : 0).map(
        (j) => `  const ${real} x${j}_ = ${precision === "fixed" ? `x[${j}]` : `${name}_finite(x + ${j})`};`,
      ),
      ...usedBy(procedure.body).locals.map(
        (local) => `  ${local.type === "real" ? real : index} ${localName(local.name)} = 0;`,
      ),
      printRoutine(procedure.body, dialectOf(procedure)),
      "}",
    ].join("\n");
  };
  const workType =
    work.length > 0
      ? `\n/* The solver's working memory. */\ntypedef struct {\n${fieldsOf(name, work)}} ${name}_work;\n`
      : "";
  const header = printHeader(name, evaluator, { facts, digest, whole, work: workType, hasWork });
  const support = precision === "fixed" ? printProduct(name) : floatingPointGuards(name, precision);
  const workBytes = work.reduce((sum, { length }) => sum + length * BYTES_OF[REAL_TYPES[precision]], 0);
  const parts = [
    // Any other name could not stand in an include line.
    /^[\w.+-]+$/.test(stem) ? `/* Written by Polylaw. The header says what it is. */\n#include "${stem}.h"` : header,
    support,
    ...(whole ? [finiteTest(name, precision)] : []),
    tables.source,
    ...(whole ? proceduresOf(whole) : [law]).map(define),
    ...(hasWork ? [evaluateInMemory(name, workBytes)] : []),
    ...(whole ? [entryPoints(name, whole)] : []),
  ];
  return { source: `${parts.join("\n\n")}\n`, header };
}
