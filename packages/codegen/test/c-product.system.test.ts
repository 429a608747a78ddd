// The fixed-point product in AVR's instructions, against whole integers.
import fc from "fast-check";
import { expect, test } from "vitest";
import { runC } from "../../../test-support/devices.js";
import { scratch } from "../../../test-support/scratch.js";
import { printProduct } from "../src/c-product.js";

const code = {
  header: `#include <stdint.h>
#define LAW_PARAMETERS 2
#define LAW_INPUTS 1
typedef int32_t law_real;
int law_evaluate(const law_real *x, law_real *u);
`,
  source: `#include "law.h"
${printProduct("law")}
int law_evaluate(const law_real *x, law_real *u) {
  u[0] = law_times(x[0], x[1]);
  return law_times(x[0], x[0]) < 0;
}
`,
  facts: { precision: "fixed" },
};

/** Bytes of all ones, and of none, make the longest carries. */
const byte = fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.nat(255));
const word = fc.tuple(byte, byte, byte, byte).map((bytes) => bytes.reduce((sum, own) => (sum << 8) | own));
const ends = [-(2 ** 31), -1, 0, 1, 2 ** 31 - 1];
const pairs = [
  ...ends.flatMap((a) => ends.map((b) => [a, b])),
  ...fc.sample(fc.tuple(word, word), { numRuns: 1500, seed: 1 }),
];

test.each(["-Os", "-O0", "-O2"])("on an ATmega328P under %s, it is the high word of the whole product", (level) => {
  const answers = runC("avr", scratch()(), code, pairs, "atmega328p", [level]);
  const wanted = pairs.map(([a, b]) => [0, Number((BigInt(a) * BigInt(b)) >> 32n)]);
  expect(answers.map(({ status, u }) => [status, ...u])).toEqual(wanted);
});
