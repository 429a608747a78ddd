import { apply, dot } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { expandQuadratic, parseFormula } from "../src/index.js";

const expanded = (text) => expandQuadratic("next", parseFormula("next", text, ["x", "θ_2"]), 2);
const valueAt = (text, x) => dot(apply(expanded(text), [...x, 1]), [...x, 1]);

test.each([
  ["-x^2", (x) => -(x ** 2)],
  ["2^3^2 - 2^-1 + 2**2", () => 515.5],
  ["x - θ_2 - 1 - -x", (x, y) => 2 * x - y - 1],
  ["x/4/2*θ_2", (x, y) => (x * y) / 8],
  ["(x + 1)*(.5e1 - θ_2) + +3.", (x, y) => (x + 1) * (5 - y) + 3],
  ["cos(pi)*x^1 + max(1, sqrt(9))*(x - θ_2)^2 + log(e)", (x, y) => -x + 3 * (x - y) ** 2 + 1],
])("%s means what it does in mathematics", (text, meaning) => {
  fc.assert(fc.property(list(2, grid(3, 7)), (x) => expectNear(valueAt(text, x), meaning(...x))));
});

test.each(["x^3", "x*x*θ_2", "sin(x)", "1/x", "2^x", "abs(x)", "x^0.5"])("%s is not quadratic", (text) => {
  expect(expanded(text)).toBeNull();
});

test.each([
  ["2x", "at character 2, an operator is missing\n  2x\n   ^"],
  ["x + * 2", "at character 5, a number, a name or a ( is missing"],
  ["", "at character 1, a number, a name or a ( is missing"],
  ["(x + 1", "at character 7, a ) is missing"],
  ["x)", "this ) has no ("],
  ["sine(x)", "sine is not a known name; did you mean sin?"],
  ["constructor", "constructor is not a known name"],
  ["min(x)", "a comma is missing"],
  ["x/0", "has a / whose result is not a finite number"],
  ["1e999", "this number is too large"],
  [`${"(".repeat(200)}x`, "nested deeper than the limit of 100"],
  [`x${"+x".repeat(3000)}`, "longer than the limit of 5000 symbols"],
])("bad formula %#", (text, message) => {
  expect(() => expanded(text)).toThrow(message);
});

test("a long sum within the limit is expanded", () => {
  expect(valueAt(`x${"+x".repeat(2400)}`, [1, 0])).toBe(2401);
});

test("any text gives a formula or an InputError", () => {
  const symbols = fc.constantFrom(
    "x",
    "1",
    "0",
    ".",
    "e",
    "(",
    ")",
    "+",
    "-",
    "*",
    "/",
    "^",
    ",",
    "min",
    "sqrt",
    " ",
    "$",
  );
  fc.assert(
    fc.property(fc.array(symbols), (parts) => {
      try {
        expanded(parts.join(""));
      } catch (error) {
        expect(error.name).toBe("InputError");
      }
    }),
    { numRuns: 2000 },
  );
});
