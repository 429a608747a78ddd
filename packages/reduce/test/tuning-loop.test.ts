import { resolveProblem } from "@polylaw/problem";
import { expect, test } from "vitest";
import { reduce } from "../src/reduce.js";
import { simulateStep } from "../src/step.js";
import { quickLoopOf } from "../src/tuning-loop.js";

const model = { A: [[0.9]], B: [[0.5]] };
const problem = resolveProblem({
  model,
  cost: { Q: 1, R: 1 },
  horizon: 3,
  constraints: { u: { min: -1, max: 1 }, x: { min: -4, max: 4 } },
});
const near = (rows) => rows.map((row) => row.map((entry) => expect.closeTo(entry, 9)));

test("a quick run is the online build's, in the domain, outside it and with a wrong gain", async () => {
  const [quick, built] = [await quickLoopOf(problem), await reduce(problem, { method: "online", certify: false })];
  for (const [from, needsFallback] of [
    [3, false],
    [9, true],
  ]) {
    const run = await quick.simulate({ from: [from], steps: 20 }, 1.5);
    const plant = { model: { ...model, B: [[0.75]] } };
    const expected = await simulateStep(built, { from: [from], steps: 20, plant });
    expect(run.states).toEqual(near(expected.states));
    expect(run.fallback).toEqual(expected.fallback);
    expect(run.fallback.length > 0).toBe(needsFallback);
  }
});

test("a problem with no online form has no quick run", async () => {
  const linear = resolveProblem({ model, cost: { norm: 1, Q: 1, R: 1 }, horizon: 2 });
  await expect(quickLoopOf(linear)).rejects.toThrow("it needs a quadratic cost");
});
