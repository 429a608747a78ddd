// Finite-time claims, against closed forms and a plain Runge-Kutta rule.

import { simulateSystem } from "@polylaw/controller";
import { seededRandom } from "@polylaw/numerics";
import { certify } from "@polylaw/reduce";
import { evaluateCertificate, verify } from "@polylaw/verify";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { changed, outcomeOf } from "../../../test-support/changes.js";
import { system } from "../../../test-support/problems.js";
import { statesIn } from "../../../test-support/runs.js";

const STEPS = 400;

/** Rows of the time and the state. */
function solution(rate, from, duration) {
  const h = duration / STEPS;
  const rows = [[0, ...from]];
  for (let k = 0; k < STEPS; k++) {
    const [t, ...x] = rows[k];
    const after = (step, slope) => rate(t + step, ...x.map((entry, j) => entry + step * slope[j]));
    const first = rate(t, ...x);
    const second = after(h / 2, first);
    const third = after(h / 2, second);
    const fourth = after(h, third);
    rows.push([
      (k + 1) * h,
      ...x.map((entry, j) => entry + (h / 6) * (first[j] + 2 * second[j] + 2 * third[j] + fourth[j])),
    ]);
  }
  return rows;
}

const sizeOf = ([, ...x]) => Math.hypot(...x);

async function proven(spec, options) {
  const found = await certify(spec, options);
  expect(found).toMatchObject({ outcome: "proven", method: "finite-time" });
  const file = JSON.parse(JSON.stringify(found.certified));
  expect(await verify(file)).toMatchObject({ outcome: "proven" });
  return file;
}

/** The tube holds the start. A solution in it stays in it and keeps the radii, and outside the inner one V falls. */
function expectSound(file, rate, duration) {
  const { outer, inner = 0, start, end } = file.radii;
  const states = statesIn(
    file.system.states.map(() => 1.2 * start),
    60,
    seededRandom(1),
  );
  const values = evaluateCertificate(file, states);
  expect(states.filter((x, k) => Math.hypot(...x) <= start && !values[k])).toEqual([]);
  const runs = states.filter((_, k) => values[k]).map((x) => solution(rate, x, duration));
  const along = evaluateCertificate(file, runs.flat());
  const broken = runs.flat().filter((row, k, rows) => {
    const isFirst = k % (STEPS + 1) === 0;
    const mustFall = !isFirst && Math.min(sizeOf(row), sizeOf(rows[k - 1])) > 1.05 * inner;
    const radius = k % (STEPS + 1) === STEPS ? end : outer;
    return !along[k] || sizeOf(row) > radius || (mustFall && along[k].value >= along[k - 1].value);
  });
  expect(broken).toEqual([]);
}

const cubicRate = (t, x) => [x * (0.25 - (1 - t) ** 2) + x ** 3];
const cubic = await proven(system("finite-time-cubic"));

test("finite-time-cubic is proven", () => expectSound(cubic, cubicRate, 3));

test.each([
  ["cosine", { method: "finite-time", route: "lp" }, (t, x) => [x * t * Math.cos(t)], 1.5 * Math.PI],
  ["cosine", { method: "finite-time", route: "trajectories" }, (t, x) => [x * t * Math.cos(t)], 1.5 * Math.PI],
  ["planar", {}, (t, x, y) => [x * (0.25 - (t - 1) ** 2) + x * x * y, y * (-1 + (t - 1) ** 2) + x * y * y], 2.5],
])("finite-time-%s with %j is proven", async (name, options, rate, duration) => {
  const file = await proven(system(`finite-time-${name}`), options);
  expect(file.certificate.claim).toBe("finite-time");
  expect(evaluateCertificate(file, [[1.01 * duration, ...file.system.states.map(() => 0)]])).toEqual([null]);
  expectSound(file, rate, duration);
});

test("finite-time-duffing is proven for all time", async () => {
  const file = await proven(system("finite-time-duffing"));
  const rate = (t, x, y) => [y, -x * (1 + 0.01 * x * x) - y + 0.15 * Math.cos(t)];
  expect(file.certificate.claim).toBe("periodic");
  expectSound(file, rate, 6 * Math.PI);
  expect(evaluateCertificate(file, solution(rate, [0.34, 0], 20 * Math.PI))).not.toContain(null);
});

test("with an end of 0.035, the cubic's claim is refuted by its solution from 0.3", async () => {
  const spec = system("finite-time-cubic");
  expect(sizeOf(solution(cubicRate, [0.3], 3).at(-1))).toBeCloseTo(0.0393, 4);
  expect(await certify({ ...spec, radii: { ...spec.radii, end: 0.035 } })).toMatchObject({
    outcome: "refuted",
    state: [0.3],
    reason: expect.stringContaining("0.0393"),
  });
});

test("a random linear claim is proven if its closed form has a fifth to spare, and never if it is false", async () => {
  await fc.assert(
    fc.asyncProperty(list(2, grid(1, 4)), fc.constantFrom(1e-5, 1, 300), async ([a, b], start) => {
      const growth = (t) => Math.exp(a * t + (b / 3) * Math.sin(3 * t));
      const [peak, last] = [Math.max(...Array.from({ length: 1501 }, (_, k) => growth(k / 1000))), growth(1.5)];
      const claim = (outer, end) => ({
        system: { states: ["x"], constants: { a, b }, rate: ["x*(a + b*cos(3*t))"] },
        duration: 1.5,
        radii: { outer: outer * peak * start, start, end: end * last * start },
      });
      const file = await proven(claim(1.25, 1.25), { method: "finite-time", route: "trajectories" });
      expectSound(file, (t, x) => [x * (a + b * Math.cos(3 * t))], 1.5);
      for (const spec of [claim(0.999, 1.25), claim(1.25, 0.999)]) {
        expect((await certify(spec)).outcome).toBe("refuted");
        expect(await outcomeOf({ ...file, radii: spec.radii })).toBe("unknown");
      }
    }),
    few(1 / 6),
  );
});

const forced = (forcing, more) => ({
  system: { states: ["x"], rate: [`-x + 0.2*${forcing}`] },
  duration: "2*pi",
  radii: { outer: 1, inner: 0.3, start: 0.5, end: 0.5 },
  ...more,
});

test("only a period that is shown gives a claim for all time", async () => {
  const claimOf = async (spec) => (await certify(spec)).claim;
  expect(await claimOf(forced("sin(t)^2", { period: "pi" }))).toBe("periodic");
  expect(await claimOf(forced("sqrt(t)/3"))).toBe("finite-time");
  expect(await claimOf(forced("sin(t)", { period: "2*pi", duration: 5 }))).toBe("finite-time");
  expect((await certify(forced("sin(t)", { period: "pi" }))).reason).toContain("not shown to have the stated period");
  const once = await proven(forced("sin(t)*exp(t/100)"));
  const repeated = changed(once, (file) =>
    Object.assign(Object.assign(file, { period: "2*pi" }).certificate, { claim: "periodic" }),
  );
  expect(await outcomeOf(repeated)).toBe("unknown");
});

test("simulation gives the cosine example's closed form", () => {
  const { times, states } = simulateSystem(system("finite-time-cosine"), { from: [1], steps: 12 });
  expect(times.at(-1)).toBeCloseTo(1.5 * Math.PI, 12);
  for (const [k, t] of times.entries())
    expect(states[k][0]).toBeCloseTo(Math.exp(Math.cos(t) + t * Math.sin(t) - 1), 8);
});

describe("the checker rejects", () => {
  const withValues =
    (change) =>
    ({ certificate: { function: V } }) =>
      Object.assign(V, { values: V.values.map(change) });
  test.each([
    ["a smaller end", (file) => Object.assign(file.radii, { end: 0.039 })],
    ["a larger start", (file) => Object.assign(file.radii, { start: 0.33 })],
    ["a shorter duration", (file) => Object.assign(file, { duration: 2.8 })],
    ["another equation", (file) => file.system.rate.splice(0, 1, `${file.system.rate[0]} + 0.2*x`)],
    ["a brief kick", (file) => file.system.rate.splice(0, 1, `${file.system.rate[0]} + 1e6*exp(-1e12*(t - 1.2345)^2)`)],
    ["a claim for all time", (file) => Object.assign(file.certificate, { claim: "periodic" })],
    ["an empty tube", withValues(() => 2)],
    ["a tube that fills the box", withValues((value) => value / 100)],
    ["a wider tube", withValues((value) => 0.8 * value)],
    ["a value too few", ({ certificate: { function: V } }) => V.values.pop()],
    ["more slabs than the tree has", ({ certificate: { function: V } }) => Object.assign(V, { slabs: 2000, parts: 8 })],
  ])("%s", async (_, change) => expect(await outcomeOf(changed(cubic, change))).not.toBe("proven"));

  test("a mesh with a corner in the middle of a neighbour's edge", async () => {
    const torn = { slabs: 1, parts: 1, tree: "+.....", values: [2, 0, 2, 20, 0, 20, 1] };
    const file = changed(cubic, ({ certificate }) => Object.assign(certificate.function, torn));
    expect((await verify(file)).reason).toContain("V jumps");
  });
});
