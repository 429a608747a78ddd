// The header of a controller in C.
import type { Evaluator, WholeController } from "@polylaw/laws/internal";
import { C_TYPES, LITERALS } from "./c-numbers.js";
import { stepDeclarations, stepDefinitions } from "./c-step-header.js";
import { REAL_TYPES } from "./layout.js";
import { commentText } from "./source.js";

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

export interface HeaderParts {
  readonly facts: readonly string[];
  readonly digest?: string;
  readonly whole?: WholeController;
  /** The definition of the struct in which a solver works, if there is one. */
  readonly work: string;
  /** Whether `evaluate` itself needs that. */
  readonly hasWork: boolean;
}

export function printHeader(
  name: string,
  evaluator: Evaluator,
  { facts, digest, whole, work, hasWork }: HeaderParts,
): string {
  const { x, u, precision } = evaluator;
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
${precision === "fixed" ? conversions(name, evaluator) : ""}${work}${whole ? stepDefinitions(name, whole) : ""}
#ifdef __cplusplus
extern "C" {
#endif

/*
 * Reads x and writes u. Returns 0 or more inside the domain. Outside it, or for a NaN, it returns -1, and u holds the
 * admissible input nearest zero, or any operating point, which is not a control action. ${hasWork ? `It works in memory that is static on a\n * device, so it is not reentrant there. Define ${name.toUpperCase()}_EVALUATE_STORAGE as empty to put that on the stack.` : "It is reentrant."}
 */
int ${name}_evaluate(const ${name}_real *x, ${name}_real *u);
${whole ? stepDeclarations(name) : ""}
#ifdef __cplusplus
}
#endif

#endif
`;
}
