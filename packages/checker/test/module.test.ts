// The checker's account of a module's rounding, against the module.
import { Watch } from "@polylaw/numerics/internal";
import { toWasm } from "@polylaw/reduce";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { loopOf, region } from "../../../test-support/certificates.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { moduleOf } from "../../verify/src/witness/module.js";
import { exact } from "../src/logic/ball.js";
import { lawOf } from "../src/model/law.js";
import { plantOfProblem } from "../src/model/plant.js";
import { Rounding } from "../src/model/rounding.js";
import { Space } from "../src/model/space.js";
import { dot, holdsAt, isWithin } from "./support/rationals.js";
import { box, diagonal, LAWS } from "./support/twins.js";

const NONE = { min: [], max: [] };

/** The checker's law, and a function that gives the real module's input in the user's units. */
async function opened(file, precision, sizes) {
  const [module, bytes] = [await moduleOf(file, precision, sizes, Watch.over()), await toWasm(file, { precision })];
  const { stateUnits, inputUnits } = module;
  const rounding = new Rounding(precision, sizes, stateUnits);
  const tables = module.tables.map((table) => ({ ...table, scores: table.sets.map(() => 0) }));
  const law = lawOf(file.law, { ...module, tables }, new Space(plantOfProblem(file.problem), NONE, 0), rounding, sizes);
  const inputAt = (x) => {
    const { status, u } = rawCall(
      bytes,
      precision === "fixed" ? x.map((entry, j) => Math.round(entry / stateUnits[j])) : x,
    );
    expect(status).toBeGreaterThanOrEqual(0);
    return u[0] * inputUnits[0];
  };
  return { law, inputAt, errorOf: (row) => rounding.errorOf(exact(row), inputUnits[0]) };
}

describe.each([
  ["f64", 2 ** -53],
  ["f32", 2 ** -24],
  ["fixed", 2 ** -31],
])("in %s", (precision, roundoff) => {
  test("a gain's error is within its bound, which is not far above the worst", async () => {
    let isTight = false;
    await fc.assert(
      fc.asyncProperty(
        list(3, grid(9, 997)),
        fc.constantFrom(1e-3, 1, 7e5),
        list(60, list(2, grid(1, 999983))),
        async ([a, b, c], size, states) => {
          const row = [a, b, c * size];
          const file = loopOf(
            [{ ...box(size), F: [[a, b]], g: [row[2]], value: { P: diagonal(1), q: [0, 0], r: 0 } }],
            undefined,
          );
          file.problem.model = { A: diagonal(1), B: [[1], [1]] };
          const { inputAt, errorOf } = await opened(file, precision, [size, size]);
          for (const x of states.map((own) => own.map((entry) => entry * size))) {
            const isRightTo = (share) => isWithin(dot(row, [...x, 1]), inputAt(x), share * errorOf(row));
            expect(isRightTo(1)).toBe(true);
            isTight ||= !isRightTo(1 / 8);
          }
        },
      ),
      few(1 / 15),
    );
    expect(isTight).toBe(true);
  });

  test.each(Object.keys(LAWS))("beside a boundary of %s, the input is that of a gain that may act", async (kind) => {
    // The law jumps at each boundary, and passes its bounds.
    const regions = [region(-10, -3.3, -0.3, 0.1), region(-3.3, 0.7, -0.7), region(0.7, 10, -0.1, -0.9)];
    const file = LAWS[kind](regions, undefined, { constraints: { u: { min: -1.3, max: 2.1 } } });
    const { law, inputAt } = await opened(file, precision, [10]);
    const [{ gains, choice }] = law.blocks;
    const actingAt = (x) => gains.filter((_, k) => holdsAt([x], choice(k))).map(([{ mid }]) => mid);
    expect([law.min, law.max]).toEqual([[-1.3], [2.1]]);
    for (const centre of [-9, -3.3, -3, 0.7, 4, 9])
      for (let step = -20; step <= 20; step++) {
        const x = centre + 2 * step * roundoff;
        const [u, wanted] = [inputAt([x]), actingAt(x).map(([F, g]) => Math.min(Math.max(F * x + g, -1.3), 2.1))];
        expect(u >= -1.3 && u <= 2.1 && wanted.some((own) => Math.abs(own - u) <= law.errors[0]), `at ${x}`).toBe(true);
      }
    expect([-3.301, -3.299, 0.699, 0.701].map((x) => actingAt(x).length)).toEqual([1, 1, 1, 1]);
  });
});

test("arithmetic that could overflow has no bound", () => {
  const errorOf =
    (precision, size, gain, unit = 1) =>
    () =>
      new Rounding(precision, [size], [1]).errorOf(exact([gain, 0]), unit);
  for (const own of [
    errorOf("f32", 1e20, 1e19),
    errorOf("f32", 1e-9, 1e39),
    errorOf("f64", 1e200, 1e109),
    errorOf("fixed", 2 ** 31, 0),
    errorOf("fixed", 1, 1),
    // Each of these is just at its limit.
    errorOf("f32", 0, 1e37),
    errorOf("f64", 0, 1e300),
    errorOf(undefined, 1, 1e299),
    errorOf("fixed", 1, 1, 1.001),
    errorOf("fixed", 1, 0, 0),
  ])
    expect(own).toThrow("could overflow");
  for (const own of [errorOf("f32", 1e18, 1e18), errorOf("f64", 1e20, 1e19), errorOf("fixed", 2 ** 31 - 1, 0.5)])
    expect(own()).toBeGreaterThan(0);
  expect(errorOf(undefined, 1e100, 1e100)()).toBe(0);
  expect(errorOf("f16", 1, 1)).toThrow("not known");
});

test.each([
  ["f32", 1e-46],
  ["f64", 5e-324],
])("in %s, the bound holds a value that underflows", (precision, size) =>
  expect(new Rounding(precision, [size], [1]).errorOf(exact([0.5, 0]), 1)).toBeGreaterThanOrEqual(size),
);
