// The error bound in f64, and that of a very steep law in f32.
import { readFileSync } from "node:fs";
import { evaluate } from "@polylaw/controller";
import { parseProblem } from "@polylaw/formats";
import { WorkLimit } from "@polylaw/geometry/internal";
import { solve } from "@polylaw/mpc";
import { range, Watch } from "@polylaw/numerics";
import { heldBound } from "@polylaw/verify";
import { NormalisedLaw } from "@polylaw/verify/internal";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { doubleIntegrator, example } from "../../../test-support/problems.js";
import { prepareExport, reduce } from "../src/index.js";
import { moduleOf, sampleExplicit } from "../src/sampled-error.js";

const plant = (name) => parseProblem(readFileSync(`examples/${name}.yaml`, "utf8"));

test.each([undefined, "merge", "clip", "lifting"])(
  "by LPs, the bound of the form %s is that from the vertices",
  async (method) => {
    for (const problem of [{ ...doubleIntegrator, horizon: 4 }, example("tracking")]) {
      const optimum = await solve(problem);
      const controller = method ? await reduce(optimum, { method, certify: false }) : optimum;
      const { error } = (await prepareExport(controller)).facts;
      const byVertices = heldBound(controller, "f64", new NormalisedLaw(optimum, new WorkLimit(Watch.over())));
      expectNear(
        error.bound.map((own, i) => own / byVertices.error[i]),
        error.bound.map(() => 1),
        0.11,
      );
    }
  },
);

test("a law of seven parameters has a proven bound, which its module keeps", async () => {
  const optimum = await solve(plant("motor-current"));
  const { error } = (await prepareExport(optimum)).facts;
  const { errors } = sampleExplicit(optimum, await moduleOf(optimum, "f64"));
  expect([error.proven, errors.map((own, i) => own <= error.bound[i])]).toEqual([true, [true, true]]);
});

test("the estimate sees a module that is wrong", async () => {
  const optimum = await solve({ ...doubleIntegrator, horizon: 2 });
  const other = await solve({ ...doubleIntegrator, horizon: 2, cost: { Q: 1, R: 11 } });
  expect(sampleExplicit(optimum, await moduleOf(other, "f64")).errors[0]).toBeGreaterThan(1e-3);
});

test("a law that is too steep for f32 in its thin regions is exported with a warning, and keeps both bounds", async () => {
  const model = { A: [[0.5]], B: [[1]], time: "continuous", sampleTime: 1e-6 };
  const constraints = { u: { min: -1, max: 1 }, x: { min: 1, max: 1.5 } };
  const warnings = [];
  const options = { onWarning: (text) => warnings.push(text) };
  const controller = await solve({ model, cost: { Q: 1, R: 1 }, horizon: 1, constraints }, options);
  const { facts } = await prepareExport(controller, { ...options, precision: "f32" });
  expect(warnings.join()).toContain("too steep for f32");
  const module = await moduleOf(controller, "f32");
  const errorAt = (x) => {
    module.x.set([x]);
    expect(module.evaluate()).toBeGreaterThanOrEqual(0);
    return Math.abs(module.u[0] - evaluate(controller, [[x]])[0].u[0]);
  };
  const worst = (step, from) => Math.max(...range(100).map((k) => errorAt(from + k * step)));
  expect(facts.error.inside[0]).toBeLessThan(1e-4);
  expect(worst(0.004, 1.01)).toBeLessThanOrEqual(facts.error.inside[0]);
  expect(worst(1e-8, 1)).toBeGreaterThan(0.01);
  expect(worst(1e-8, 1)).toBeLessThanOrEqual(facts.error.bound[0]);
});
