// Compares a random problem's modules and plans with the enumeration of its levels.
import { evaluate } from "@polylaw/controller";
import { InfeasibleError, range, seededRandom } from "@polylaw/numerics";
import { reduce, toWasm } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import { expect } from "vitest";
import { enumerated, randomCase, runOf } from "../../../test-support/levels.js";
import { expectNear } from "../../../test-support/near.js";
import { plan, solve } from "../src/index.js";

const NEAR = { f64: 1e-6, f32: 1e-3, fixed: 1e-3 };

function expectPlan({ data }, from, found, [best]) {
  const run = runOf(data, from, found.inputs);
  expect(found.inputs).toHaveLength(data.N);
  expect(found.optimalCost).toBeUndefined();
  expectNear(found.states, run.states, 1e-7);
  expectNear(found.outputs, run.outputs, 1e-7);
  if (data.soft) expectNear(found.slacks.x, run.slack, 1e-6);
  expect(Math.max(...run.hard)).toBeLessThan(1e-7);
  expectNear(run.total, best.cost, 1e-6);
  if (data.lead === 0) expectNear(found.cost, best.cost, 1e-6);
}

export async function checkCase(seed, { precisions, points, isDiscrete = true, method }) {
  const made = randomCase(seededRandom(seed), isDiscrete);
  const { problem, data, start, parameterOf, optionsOf, isInDomain } = made;
  const starts = range(points)
    .map((k) => start(k % 3 === 2))
    .filter(isInDomain);
  const optima = starts.map((from) => enumerated(data, from));
  const controller = await solve(problem).catch((error) => {
    if (!(error instanceof InfeasibleError) || optima.some(({ length }) => length > 0)) throw error;
  });
  if (!controller) return;
  // A method may not apply to this law.
  const shipped = method
    ? await reduce(controller, { method, certify: false }).catch((error) => {
        if (!/does not apply/.test(error.message)) throw error;
        return controller;
      })
    : controller;
  for (const precision of precisions) {
    const law = await load(await toWasm(shipped, { precision }));
    for (const [k, from] of starts.entries()) {
      const [u, all] = [law.evaluate(parameterOf(from)), optima[k]];
      expect(u === null).toBe(all.length === 0);
      if (!u) continue;
      const isOwn = ({ inputs }) => inputs[0].every((entry, i) => Math.abs(entry - u[i]) <= NEAR[precision]);
      expectNear(all.find(isOwn)?.cost, all[0].cost, NEAR[precision]);
      for (const [i, levels] of data.values.entries())
        if (levels && precision !== "fixed")
          expect(precision === "f32" ? levels.map(Math.fround) : levels).toContain(u[i]);
    }
  }
  for (const [k, from] of starts.slice(0, Math.ceil(points / 5)).entries()) {
    if (optima[k].length === 0) continue;
    const found = await plan(shipped, optionsOf(from));
    expect(found.inputs[0]).toEqual(
      evaluate(controller, [parameterOf(from)])[0].u.map((entry) => expect.closeTo(entry, 9)),
    );
    expectPlan(made, from, found, optima[k]);
  }
}
