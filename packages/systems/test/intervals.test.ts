import fc from "fast-check";
import { expect, test } from "vitest";
import { grid, list } from "../../../test-support/arbitraries.js";
import { checkDefined, enclose, hasPeriod, isMultiple, parseFormula, tapeOf } from "../src/index.js";

const parsed = (text, names = ["x", "y"]) => parseFormula("next", text, names);
const boundsOf = (text, min, max = min) => enclose(tapeOf([parsed(text)], 2), min, max);

const UNARY = ["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log", "sqrt", "abs"];
const BINARY = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};

/** A formula's text, and the same as a function that owes nothing to the parser. */
const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: "medium" },
    fc.constantFrom({ text: "x", at: ([x]) => x }, { text: "y", at: ([, y]) => y }),
    grid(3, 10).map((value) => ({ text: `(${value})`, at: () => value })),
    fc
      .tuple(fc.constantFrom(...UNARY), tie("formula"))
      .map(([name, a]) => ({ text: `${name}(${a.text})`, at: (p) => Math[name](a.at(p)) })),
    fc
      .tuple(fc.constantFrom("min", "max"), tie("formula"), tie("formula"))
      .map(([name, a, b]) => ({ text: `${name}(${a.text}, ${b.text})`, at: (p) => Math[name](a.at(p), b.at(p)) })),
    fc
      .tuple(fc.constantFrom(...Object.keys(BINARY)), tie("formula"), tie("formula"))
      .map(([sign, a, b]) => ({ text: `(${a.text} ${sign} ${b.text})`, at: (p) => BINARY[sign](a.at(p), b.at(p)) })),
    fc
      .tuple(tie("formula"), fc.integer({ min: -3, max: 5 }))
      .map(([a, power]) => ({ text: `(${a.text}^${power})`, at: (p) => a.at(p) ** power })),
  ),
}));

test("bounds hold the values at sampled points, and the slopes of sampled chords", () => {
  const share = grid(1, 8).map(Math.abs);
  let judged = 0;
  fc.assert(
    fc.property(
      formula,
      list(2, grid(3, 16)),
      list(2, fc.constantFrom(2 ** -7, 0.25, 1, 4)),
      list(6, list(3, share)),
      ({ text, at }, min, sides, shares) => {
        const { values, slopes } = boundsOf(
          text,
          min,
          min.map((low, j) => low + sides[j]),
        );
        const [[low, high]] = values;
        if (Number.isNaN(low)) return;
        judged++;
        for (const [first, second, other] of shares) {
          const point = [min[0] + first * sides[0], min[1] + second * sides[1]];
          expect([text, low <= at(point) && at(point) <= high]).toEqual([text, true]);
          for (const [j, [least, most]] of slopes[0].entries()) {
            const moved = point.with(j, min[j] + other * sides[j]);
            if (moved[j] === point[j] || Number.isNaN(least)) continue;
            const chord = (at(moved) - at(point)) / (moved[j] - point[j]);
            const rounding = 1e-10 * (1 + Math.max(-low, high));
            expect([text, least - rounding <= chord && chord <= most + rounding]).toEqual([text, true]);
          }
        }
      },
    ),
    { numRuns: 3000 },
  );
  expect(judged).toBeGreaterThan(1500);
});

test.each([...UNARY.map((name) => `${name}(x*y)`), "x^y", "x/y", "x^-2", "min(x, y)", "max(x^3, y/2)"])(
  "at a point, the slopes of %s are its central differences",
  (text) => {
    const point = [0.7, 0.4];
    const [slopes] = boundsOf(text, point).slopes;
    for (const [j, ends] of slopes.entries()) {
      const [before, after] = [-1e-6, 1e-6].map((step) => boundsOf(text, point.with(j, point[j] + step)).values[0][0]);
      for (const end of ends) expect(end).toBeCloseTo((after - before) / 2e-6, 7);
    }
  },
);

test.each(["0.1 + 0.2 - 0.3", "sin(pi)", "sqrt(x)^2 - x", "x/y*y - x", "exp(log(x)) - x", "sin(x)^2 + cos(x)^2 - 1"])(
  "the bounds of %s hold zero, which plain arithmetic misses, and are narrow",
  (text) => {
    fc.assert(
      fc.property(
        list(
          2,
          grid(5, 77).map((value) => Math.abs(value) + 0.1),
        ),
        (point) => {
          const [[low, high]] = boundsOf(text, point).values;
          expect([low <= 0, high >= 0, high - low < 1e-12]).toEqual([true, true, true]);
        },
      ),
    );
  },
);

const check = (text) => checkDefined([parsed(text)], ["x", "y"], { min: [-1, -1], max: [1, 1] }, () => true);

test.each([
  ["y + 1/(x - 0.3)", /character 6, it has a pole in the domain, at x = 0.3,/],
  ["1/((x - 0.3)^2 + (y + 0.7)^2)", /a pole in the domain, at x = 0.3, y = -0.7/],
  ["tan(2*x)", /a pole in the domain, at x = -?0.785398/],
  ["sqrt(x + 0.999)", /character 1, it has the root of a negative number in the domain, at x = -0.999/],
  ["x^0.5", /the root of a negative number/],
  ["log(x^2 + y^2)", /the logarithm of a number that is not positive in the domain, at x = 0, y = 0/],
  ["asin(x + y)", /the asin of a number beyond 1/],
])("%s is reported, with its place", (text, message) => expect(() => check(text)).toThrow(message));

test.each([
  "1/(1 + x^2)",
  "1/(x*x - x + 0.26)",
  "sqrt(x^2 + y^2)",
  "sqrt(x + 1)",
  "sqrt(x^2 - 2*x*y + y^2 + 0.01)",
  "asin(x)",
])("%s is not reported", (text) => expect(() => check(text)).not.toThrow());

test.each([
  ["x*cos(t)", "2*pi", true],
  ["sin(2*pi*t/0.3 + x) + cos(4*pi*(t - 1)/0.3)", "0.3", true],
  ["tan(t) + sin(t)^2 - sin(t)*cos(t) + abs(-cos(3*t))", "pi", true],
  ["x^2", "7", true],
  ["cos(t)", "6.283185307179586", false],
  ["cos(t)", "pi", false],
  ["sin(t)^3", "pi", false],
  ["abs(sin(t) + 1)", "pi", false],
  ["exp(sin(t))", "pi", false],
  ["cos(1.0000000001*t)", "2*pi", false],
  ["cos(t*x)", "2*pi", false],
  ["cos(t^2)", "2*pi", false],
  ["cos(t) + 1e-30*t", "2*pi", false],
])("%s with the period %s: %s", (text, period, expected) =>
  expect(hasPeriod(parsed(text, ["t", "x"]), parsed(period, []))).toBe(expected),
);

test("a formula that is said to repeat does so", () => {
  let judged = 0;
  fc.assert(
    fc.property(formula, list(2, grid(3, 7)), ({ text, at }, [t, x]) => {
      const waves = text.replace(/\bx\b/g, "sin(t)").replace(/\by\b/g, "cos(3*t + x)");
      const [now, later] = [t, t + Math.PI].map((time) => at([Math.sin(time + 0.01), Math.cos(3 * (time + 0.01) + x)]));
      if (hasPeriod(parsed(waves, ["t", "x"]), parsed("pi", [])) && Math.abs(now) < 100) {
        judged += Number(waves !== text);
        expect(later).toBeCloseTo(now, 5);
      }
    }),
    { numRuns: 1000 },
  );
  expect(judged).toBeGreaterThan(0);
});

test("a duration is a whole number of periods only if it is so exactly", () => {
  const pairs = [
    ["6*pi", "2*pi"],
    ["0.9", "0.3"],
    ["5*pi", "2*pi"],
    ["6.283185307179586", "2*pi"],
  ];
  expect(pairs.map((pair) => isMultiple(...pair.map((text) => parsed(text, []))))).toEqual([true, true, false, false]);
});
