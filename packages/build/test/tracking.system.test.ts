// Claims of tracking, against the exported step on a plant that is simulated apart from the product.

import { readFileSync } from "node:fs";
import { check } from "@polylaw/checker";
import { parseProblem } from "@polylaw/formats";
import { solve } from "@polylaw/mpc";
import { certify, reduce, toWasm, verify } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few, grid, sometimes } from "../../../test-support/arbitraries.js";
import { cornersOf, lag, SimulatedPlant } from "../../../test-support/tracking.js";
import { build } from "../src/index.js";

const QUIET = { onWarning() {} };
const SAMPLES = 500;
const NO_BOX = { min: [], max: [] };

/** A damped oscillator or a pair of lags, with some of the keys that change the loop. */
const problems = fc.noShrink(
  fc
    .record({
      stiffness: grid(1, 4).map((own) => 1.25 + own),
      damping: grid(1, 4).map((own) => 1.75 + own),
      observer: fc.constantFrom("none", "predictor", "sensors", "both"),
      delay: fc.constantFrom(0, 0, 0.5, 0.125, 1.25),
      feedthrough: fc.constantFrom(0, 0, 0.25),
      point: sometimes(grid(4, 2)),
      isRegulator: fc.constantFrom(false, false, false, true),
      isMeasured: fc.boolean(),
      limit: fc.constantFrom("none", "du", "x"),
      form: fc.constantFrom("explicit", "online"),
      gain: fc.constantFrom(1, 1, 1.125),
    })
    .map(({ stiffness, damping, observer, delay, feedthrough, point, isRegulator, isMeasured, limit, form, gain }) => {
      const [at, hasSensors] = [point ?? 0, isRegulator || observer === "sensors" || observer === "both"];
      const isOffsetFree = !isRegulator && (observer === "predictor" || observer === "both");
      const around = (centre, size) => ({ min: centre - size, max: centre + size });
      const model = {
        A: [
          [0, 1],
          [-stiffness, -damping],
        ],
        B: [[0], [1]],
        C: [[1, 0]],
        ...(feedthrough && !hasSensors && gain === 1 && { D: [[feedthrough]] }),
        time: "continuous",
        sampleTime: 0.5,
        delay,
        ...(point !== undefined && { operatingPoint: { x: [at, 0], u: [2 * at], y: [at] } }),
      };
      const measured = isMeasured && !isRegulator && { B: [[0], [0.5]] };
      const problem = {
        model,
        ...(!isRegulator && { tracking: true }),
        ...(hasSensors && { sensors: { C: [[1, 0]] } }),
        ...(isOffsetFree && { offsetFree: true }),
        ...(measured && { measured }),
        cost: { Q: 1, R: 0.5 },
        horizon: { prediction: 8, control: 2, constraints: 4 },
        constraints: {
          u: around(2 * at, 1),
          ...(limit === "du" && { du: around(0, 0.4) }),
          ...(limit === "x" && { x: { min: [null, -0.4], max: [null, 0.4] } }),
        },
        domain: {
          x: { min: [at - 3, -2], max: [at + 3, 2] },
          ...(!isRegulator && { reference: around(at, 1) }),
          ...(measured && { measured: around(0, 0.3) }),
          ...(isOffsetFree && { offset: around(0, 0.5) }),
        },
      };
      return { problem, form, real: gain === 1 ? undefined : { ...model, B: [[0], [gain]] } };
    }),
);

/** Each run is a list of stages. The first of two brings the loop to rest, and is not part of the claim. */
function runsOf({ setpoints = NO_BOX, measured = NO_BOX, load: loads, states }) {
  const held = cornersOf(setpoints).flatMap((to) => cornersOf(measured).map((v) => ({ to, v, d: [] })));
  if (states) return cornersOf(states).map((state) => ({ state, after: held[0] }));
  return held.flatMap((before) => [
    ...cornersOf(setpoints).map((to) => ({ before, after: { ...before, to } })),
    ...(loads ? cornersOf(loads) : []).map((d) => ({ before, after: { ...before, d } })),
  ]);
}

function expectClaim(problem, model, verdict, module) {
  const { u: bounds, du, x } = problem.constraints;
  const isWithin = (value, min, max) => value >= min - 1e-6 && value <= max + 1e-6;
  for (const { state, before, after } of runsOf(verdict)) {
    const plant = new SimulatedPlant(model, problem.measured?.B);
    module.reset();
    if (state) plant.x = state;
    const sample = ({ to, v, d }) => {
      const readings = problem.sensors ? [plant.x[0]] : problem.offsetFree ? plant.y : plant.x;
      const { u, status } = module.step([...readings, ...to, ...v]);
      plant.step(u, v, d);
      return status;
    };
    // A ramp leads to the first reference, since the operating point need not be in the box.
    for (let k = 1; k <= SAMPLES && before; k++) {
      const share = Math.min(1, (4 * k) / SAMPLES);
      sample({
        ...before,
        to: [plant.y0[0] + share * (before.to[0] - plant.y0[0])],
        v: before.v.map((own) => share * own),
      });
    }
    const faults = [];
    for (let k = 0; k < SAMPLES; k++) {
      const [previous = plant.u0[0], status] = [plant.inputs.at(-1), sample(after)];
      const u = plant.inputs.at(-1);
      if (status !== 0 || !isWithin(u, bounds.min, bounds.max)) faults.push({ k, status, u });
      if (du && !isWithin(u - previous, du.min, du.max)) faults.push({ k, du: u - previous });
      if (x && !isWithin(plant.x[1], x.min[1], x.max[1])) faults.push({ k, x: plant.x });
    }
    expect(faults).toEqual([]);
    expect(Math.abs(plant.x[1])).toBeLessThan(1e-6);
    expect(Math.abs(plant.y[0] - (after.to[0] ?? plant.y0[0]))).toBeLessThan(verdict.offsets[0] + 1e-6);
  }
}

test("from the corners of the proven boxes, the exported step keeps the constraints and settles", async () => {
  await fc.assert(
    fc.asyncProperty(problems, async ({ problem, form, real }) => {
      const built = await build(problem, { ...QUIET, form, certify: false });
      const found = await certify(built.controller, { ...QUIET, ...(real && { plants: [{ model: real }] }) });
      expect(found, found.reason).toMatchObject({ outcome: "proven", claim: "tracks", checked: "exact" });
      const { min, max } = found.setpoints ?? found.states;
      expect(max[0] - min[0]).toBeGreaterThan(0.1);
      expectClaim(problem, real ?? problem.model, found, await load(await toWasm(found.certified, { step: true })));
    }),
    few(0.15),
  );
});

// The last column is the half-width of the references between which simulation sees every step settle.
test.each([
  ["examples/heater", [30]],
  ["examples/servo", [3.2]],
  ["examples/buck-converter", [0.1, 0.5]],
  ["examples/motor-current", [4, 4]],
  ["bench/plants/cart", [10, 0.1]],
  ["bench/plants/jerk-limited", [4.88]],
])("%s is proven to track in most of the box that simulation allows", async (path, halves) => {
  const { certification } = await build(parseProblem(readFileSync(`${path}.yaml`, "utf8")), QUIET);
  expect(certification).toMatchObject({ outcome: "proven", claim: "tracks", checked: "exact" });
  const { min, max } = certification.setpoints;
  for (const [j, half] of halves.entries())
    expect(max[j] - min[j]).toBeGreaterThanOrEqual((halves.length === 1 ? 0.8 : 0.5) * 2 * half);
});

test("a built file's claim is verified for the form that ships, and by the checker alone", async () => {
  const { controller, method } = await build(parseProblem(readFileSync("examples/offset-free.yaml", "utf8")), QUIET);
  const [stored, lines] = [JSON.parse(JSON.stringify(controller)), []];
  expect([method, (await verify(stored, { onWitness: (line) => lines.push(line) })).checked]).toEqual([
    "lifting",
    "exact",
  ]);
  expect(check(stored, lines)).toMatchObject({ outcome: "proven", claim: "tracks", law: "form" });
});

test("an approximation of a loop with an observer is accepted by its steps, and keeps its claim in a run", async () => {
  const exact = await solve(lag);
  const small = await reduce(exact, { method: "relaxed-kkt", ...QUIET });
  expect([small.reduction.exact, small.observer]).toEqual([false, exact.observer]);
  const lines = [];
  const verdict = await verify(small, { onWitness: (line) => lines.push(line) });
  expect(check(JSON.parse(JSON.stringify(small)), lines)).toMatchObject({ outcome: "proven", claim: "tracks" });
  const module = await load(await toWasm(small, { step: true }));
  const plant = new SimulatedPlant({ ...lag.model, C: [[1]] });
  for (const to of [verdict.setpoints.min, verdict.setpoints.max]) {
    for (let k = 0; k < SAMPLES; k++) plant.step(module.step([...plant.y, ...to]).u, [], []);
    expect(Math.abs(plant.y[0] - to[0])).toBeLessThan(verdict.offsets[0] + 1e-9);
  }
});
