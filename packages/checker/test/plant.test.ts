// The plant that the checker reads, against closed forms, the simulator and the normal form.
import { simulateLaw } from "@polylaw/controller/internal";
import { hardConstraintsOf, layoutOf, resolveProblem } from "@polylaw/problem/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { dot } from "../../../test-support/arithmetic.js";
import { stored } from "../../../test-support/changes.js";
import { example, integrator, system } from "../../../test-support/problems.js";
import { exact } from "../src/logic/ball.js";
import { plantOfProblem, plantOfSystem } from "../src/model/plant.js";
import { sampled } from "../src/model/sampling.js";
import { encloses, minus, product, rational, sum } from "./support/rationals.js";

describe("the sampled matrices", () => {
  const sampleTime = fc.noBias(fc.integer({ min: 1, max: 2000 })).map((k) => k / 1000);
  const hold = (rows, T) => sampled(rows.map(exact), "continuous", exact([T]));
  const widest = (rows) => Math.max(...rows.flatMap(({ radius }) => radius));

  /** The terms t^k / k! in units of 2^-400. For |t| <= 8, those left out are under one unit. */
  function seriesOf([numerator, denominator]) {
    const terms = [1n << 400n];
    for (let k = 1n; k < 200n; k++) terms.push((terms.at(-1) * numerator) / (denominator * k));
    return (signs) => [terms.reduce((total, term, k) => total + signs[k % signs.length] * term, 0n), 1n << 400n];
  }

  test("enclose those of a lag", () =>
    fc.assert(
      fc.property(grid(4, 10).filter(Boolean), sampleTime, (a, T) => {
        const growth = seriesOf(product(a, T))([1n]);
        const rows = hold([[a, a]], T);
        expect(encloses(rows[0], [growth, minus(growth, 1)])).toBe(true);
        expect(widest(rows)).toBeLessThan(1e-13 * (1 + Math.exp(a * T)));
      }),
    ));

  test("enclose those of an oscillator", () =>
    fc.assert(
      fc.property(grid(4, 10), sampleTime, (w, T) => {
        const [cos, sin] = [
          [1n, 0n, -1n, 0n],
          [0n, 1n, 0n, -1n],
        ].map(seriesOf(product(w, T)));
        const rows = hold(
          [
            [0, w, 0],
            [-w, 0, w],
          ],
          T,
        );
        expect([encloses(rows[0], [cos, sin, minus(1, cos)]), encloses(rows[1], [minus(0, sin), cos, sin])]).toEqual([
          true,
          true,
        ]);
        expect(widest(rows)).toBeLessThan(1e-12);
      }),
      few(1 / 2),
    ));

  test("enclose those of a double integrator, and add no offset", () =>
    fc.assert(
      fc.property(sampleTime, (T) => {
        const rows = hold(
          [
            [0, 1, 0, 0],
            [0, 0, 1, 0],
          ],
          T,
        );
        expect([encloses(rows[0], [1, T, product(T, T, 0.5)]), encloses(rows[1], [0, 1, T])]).toEqual([true, true]);
        expect(rows.flatMap(({ mid, radius }) => [mid[3], radius[3]])).toEqual([0, 0, 0, 0]);
      }),
      few(1 / 4),
    ));

  test("allow for the terms that are left out of the series", () => {
    // Along a chain of 25 integrators, the only term is the first that is left out.
    const chain = [...Array(25).keys()].map((i) =>
      Array(26)
        .fill(0)
        .with(i + 1, 1),
    );
    const factorial = chain.reduce((total, _, k) => total * BigInt(k + 1), 1n);
    const { mid, radius } = hold(chain, 0.25)[0];
    expect(encloses({ mid: [mid[25]], radius: [radius[25]] }, [[1n, 4n ** 25n * factorial]])).toBe(true);
  });

  test("keep the digits of the delta form", () => {
    const [row] = sampled([exact([-0.3, 0.7])], "delta", exact([1e-17]));
    expect(encloses(row, [sum(1, product(-0.3, 1e-17)), product(rational(0.7), 1e-17)])).toBe(true);
  });

  test("are refused for a plant that is too fast", () => {
    expect(() => hold([[-(2 ** 58), 0]], 1)).toThrow("too fast");
    expect(widest(hold([[-(2 ** 57), 0]], 1))).toBeLessThan(1e-15);
  });
});

const valuesOf = (rows, point) => rows.map(({ mid }) => dot(mid, [...point, 1]));
const near = (values) => values.map((value) => expect.closeTo(value, 11));

const everything = {
  ...example("preview"),
  model: { ...example("preview").model, time: "continuous", sampleTime: 0.3 },
  measured: { B: [[0.3], [-0.2]], preview: 2 },
  disturbance: { min: -0.01, max: 0.02, E: [[1], [0.5]] },
  constraints: {
    u: { min: "parameter", max: "parameter" },
    du: { min: -0.5, max: 0.25 },
    x: { min: -7, max: 7, soft: 10 },
    y: { min: -3, max: "parameter" },
  },
  domain: { min: -5, max: 5 },
};
const NAMES = "tracking preview measured-disturbance variable-bounds rate-limit robust hybrid fast-sampling";

describe.each([...NAMES.split(" ").map((name) => [name, example(name)]), ["all of them together", everything]])(
  "the plant of %s",
  (_, stated) => {
    const problem = resolveProblem(stated);
    const layout = layoutOf(problem);
    const forAll = (check) => {
      const plant = plantOfProblem(stored(problem));
      const parts = [layout.length, plant.disturbances, plant.inputs].map((size) =>
        list(size, grid(1, 97).filter(Boolean)),
      );
      fc.assert(
        fc.property(...parts, (x, w, u) => check(plant, x, w, u)),
        few(1 / 10),
      );
    };

    test("takes the simulator's step", () =>
      forAll(({ modes }, x, w, u) => {
        const seen = [];
        const lawAt = (point) => seen.push(point) && u;
        simulateLaw({ problem }, lawAt, { from: x, steps: 2, ...(w.length > 0 && { disturbance: w }) });
        const point = [...x, ...w, ...u];
        const acting = modes.filter(({ region }) => valuesOf(region, point).every((value) => value <= 0));
        expect(acting.map(({ next }) => valuesOf(next, point))).toEqual([near([...seen[1]])]);
      }));

    test("has the hard constraints of the normal form", () =>
      forAll(({ constraints, isSampled }, x, w, u) => {
        const sorted = (all) =>
          all.toSorted((first, second) => first[0].localeCompare(second[0]) || first[2] - second[2]);
        const own = constraints.map(({ name, isOnNext, row }) => [
          name,
          isOnNext,
          ...valuesOf([row], [...x, ...w, ...u]),
        ]);
        const wanted = hardConstraintsOf(problem).flatMap(({ name, isOnNext, A, b }) =>
          A.map((row, i) => [`constraints.${name}`, isOnNext, dot(row, [...x, ...u]) - b[i]]),
        );
        expect(sorted(own)).toEqual(
          sorted(wanted).map(([name, isOnNext, value]) => [name, isOnNext, ...near([value])]),
        );
        expect(isSampled).toBe((stated.model.time ?? "discrete") !== "discrete");
      }));
  },
);

test("a system has its vertices, gain, disturbance and constraints", () => {
  const plant = plantOfSystem({ ...system("polytopic"), domain: { max: [9, Infinity] } });
  const point = [1, 2, 0.01, -0.02, 4];
  expect(plant.modes.map(({ next }) => valuesOf(next, point))).toEqual([near([2.51, 3.88]), near([2.51, 4.08])]);
  expect(plant.gain.map((row) => dot(row, point))).toEqual(near([-3.6]));
  expect(valuesOf(plant.disturbance, point.slice(2, 4))).toEqual(near([-0.06, -0.03, -0.04, -0.07]));
  expect(plant.constraints.map(({ name, row }) => `${name} ${valuesOf([row], point)}`)).toEqual([
    ...[-6, -7, -4, -3].map((value) => `constraints.x ${value}`),
    ...[-6, 2].map((value) => `constraints.u ${value}`),
    "domain -8",
  ]);
});

test("a plant has from 1 to 64 entries", () => {
  const square = (size) => Array(size).fill(Array(size).fill(0));
  const withPreview = (preview) => () => plantOfProblem({ ...integrator, tracking: { preview } });
  expect([plantOfSystem({ system: { A: square(64) } }).states, withPreview(61)().states]).toEqual([64, 63]);
  for (const size of [0, 65])
    expect(() => plantOfSystem({ system: { A: square(size) } })).toThrow("size is out of range");
  const withStates = (size) => () => plantOfProblem({ model: { A: square(size), B: square(size).map(() => [1]) } });
  for (const size of [0, 65]) expect(withStates(size)).toThrow("size is out of range");
  for (const preview of [0, 1.5, 65]) expect(withPreview(preview)).toThrow("preview is out of range");
  for (const read of [withPreview(62), withPreview(64), withStates(64)]) expect(read).toThrow("up to 64");
});

test.each([
  [{ offsetFree: true }, "observer"],
  [{ timeVarying: true }, "varies"],
  [{ delay: 1 }, "no rules for problem.delay"],
  [{ model: { ...integrator.model, time: "sampled" } }, "not known"],
  [{ constraints: { z: {} } }, "no rules for constraints.z"],
])("a problem with %j is refused", (change, reason) =>
  expect(() => plantOfProblem({ ...integrator, ...change })).toThrow(reason),
);
