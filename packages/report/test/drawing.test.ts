import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { LETTER, shortened } from "../src/drawing/plot.js";
import { spread } from "../src/pictures/methods.js";
import { withNamedStates } from "../src/words/named-states.js";

test("no marker is within another's ring, or outside the plot", () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: 10, max: 60 }), fc.integer({ min: 200, max: 250 })), { maxLength: 26 }),
      (places) => {
        const moved = spread(places, [390, 260]);
        const gaps = moved.flatMap(([x, y], k) => moved.slice(0, k).map(([a, b]) => Math.hypot(x - a, y - b)));
        expect(Math.min(...gaps)).toBeGreaterThan(18);
        expect(Math.min(...moved.flatMap(([x, y]) => [x, y, 390 - x, 260 - y]))).toBeGreaterThan(9);
        expect(moved[0]).toEqual(places[0]);
      },
    ),
    few(0.3),
  ));

test("a long name is cut, and never its unit", () =>
  fc.assert(
    fc.property(fc.string({ unit: "grapheme", maxLength: 80 }), fc.constantFrom("m", "W/(m K)", "µA"), (name, unit) => {
      const text = shortened(`${name} (${unit})`, 20.5 * LETTER);
      expect([...text].length).toBeLessThanOrEqual(20);
      expect(text.endsWith(` (${unit})`)).toBe(true);
    }),
  ));

test("a verdict's state has names and units, and no rounding noise", () => {
  const file = { names: { x: ["$& gap", "speed"] }, units: { x: ["m", null] } };
  const verdict = { outcome: "proven", escape: { state: [4.123456789, 7e-15] } };
  expect(withNamedStates("From the state [4.123456789, 7e-15] of the domain.", verdict, file, [5, 5])).toBe(
    "From the state ($& gap = 4.1235 m, speed = 0) of the domain.",
  );
});
