import { range } from "@polylaw/numerics";
import { expect, test } from "vitest";
import { fakeClock } from "../../../test-support/clock.js";
import { doubleIntegrator } from "../../../test-support/problems.js";
import { computeSet, solve } from "../src/index.js";

const problem = { ...doubleIntegrator, constraints: { u: { min: -2, max: 2 } }, domain: { min: -5, max: 5 } };

test("a horizon of 1,000 stops at the time limit, and so do the trials for advice", async () => {
  fakeClock(50);
  const start = performance.now();
  await expect(solve({ ...problem, horizon: 1000 }, { maxSeconds: 1 })).rejects.toThrow("time limit of 1 s");
  expect(performance.now() - start).toBeLessThan(2000);
});

test("a set that runs out of time in its first step still gives a bound", async () => {
  const angles = range(4000).map((k) => (k * Math.PI) / 2000);
  const x = { A: angles.map((angle) => [Math.cos(angle), Math.sin(angle)]), b: angles.map(() => 1) };
  const source = { system: { A: problem.model.A }, constraints: { x } };
  fakeClock(400);
  const set = await computeSet("invariant", source, { maxSeconds: 1 });
  expect(set).toMatchObject({ bound: "outer", steps: 0, finished: false, pieces: [x] });
});
