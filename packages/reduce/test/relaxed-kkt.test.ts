import { evaluate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { domainOf, expectSound, reduced } from "../../../test-support/closed-loop.js";
import { doubleIntegrator, example } from "../../../test-support/problems.js";
import { plants, regulating } from "../../../test-support/random-problems.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { toWasm } from "../src/index.js";

const method = "relaxed-kkt";

test("the double integrator keeps its whole domain, with no gain amended", async () => {
  const exact = await solve(doubleIntegrator);
  const result = await reduced(exact, { method });
  expect(result.chosen.figures.amended).toBe(false);
  await expectSound(exact, result, { share: 0.999, distance: 0.01 });
});

test("a wider tolerance needs fewer active sets, and cases B and A fewer still", async () => {
  const exact = await solve(example("non-minimum-phase"));
  const counts = [];
  for (const options of [
    { tolerance: 0.03 },
    { tolerance: 0.5 },
    { tolerance: 0.5, case: "B", unproven: true },
    { tolerance: 1, case: "A" },
  ]) {
    const result = await reduced(exact, { method, ...options });
    expect(result.chosen.losses.inputError.value[0]).toBeLessThanOrEqual(options.tolerance);
    if (!options.unproven) await expectSound(exact, result, { share: 0.5, distance: 0.01 });
    counts.push(result.chosen.figures.activeSets);
  }
  expect(counts[0]).toBeLessThanOrEqual(53);
  expect(counts).toEqual([...new Set(counts)].sort((a, b) => b - a));
});

test("the tolerances that keep stability leave no more than the paper's 39 regions", async () => {
  const exact = await solve(example("asymmetric-input"));
  const result = await reduced(exact, { method });
  expect(result.chosen.figures.regions).toBeLessThanOrEqual(39);
  await expectSound(exact, result, { share: 0.999, distance: 0.01 });
});

test("on random plants, the error is within the tolerance, and the module is safe", async () => {
  await fc.assert(
    fc.asyncProperty(plants, fc.constantFrom(0.02, 0.3), async (plant, tolerance) => {
      const exact = await solve(regulating(plant, 4));
      const result = await reduced(exact, { method, tolerance });
      expect(result.chosen.losses.inputError).toMatchObject({ proven: true });
      expect(result.chosen.losses.inputError.value[0]).toBeLessThanOrEqual(tolerance);
      await expectSound(exact, result, { share: 0.999, distance: 0.1 });
    }),
    few(0.1),
  );
});

test("a raw program's answers are feasible, and as near as is reported", async () => {
  const exact = await solve(example("nearest-point"));
  const { controller, chosen } = await reduced(exact, { method, tolerance: 0.3 });
  const [wasm, { states }] = [await toWasm(controller), domainOf(exact)];
  const errors = evaluate(exact, states).map((best, k) => {
    const { u } = rawCall(wasm, states[k]);
    expect(Math.min(u[0], u[1], 1 - u[0] - u[1])).toBeGreaterThan(-1e-9);
    return Math.abs(u[0] - best.u[0]);
  });
  const [reported] = chosen.losses.inputError.value;
  expect([0.8 * reported < Math.max(...errors), Math.max(...errors) <= reported, reported <= 0.3]).toEqual([
    true,
    true,
    true,
  ]);
});
