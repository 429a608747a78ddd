// Loops under `guarantee`, and online loops without it, against a simulation of their modules.
import { evaluate } from "@polylaw/controller";
import { verify } from "@polylaw/reduce";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { apply } from "../../../test-support/arithmetic.js";
import { expectRunsAsProven, randomProblems } from "../../../test-support/guaranteed-loops.js";
import { referenceQp } from "../../../test-support/reference-qp.js";
import { build } from "../src/index.js";
import { expectGuaranteed } from "./guarantee-support.js";
import { plant } from "./support.js";

function quadprogPlanOf({ M, D, C }, parameter) {
  const f = C[0].map(() => 0);
  return referenceQp({ H: f.map((_, j) => f.with(j, 1)), f, G: M, w: apply(D, [...parameter, 1]) })?.z;
}

const guaranteed = (options, share) => async () => {
  const built = [];
  await fc.assert(
    fc.asyncProperty(randomProblems, async (problem) => void built.push(await expectGuaranteed(problem, options))),
    { ...few(share), endOnFailure: true },
  );
  expect(built.filter(Boolean).length).toBeGreaterThan(built.length / 2);
};

test("an online guarantee holds in f64", guaranteed({ form: "online" }, 0.1));
test("an online guarantee holds in f32", guaranteed({ form: "online", precision: "f32" }, 0.1));
test("an explicit guarantee holds in fixed point", guaranteed({ precision: "fixed" }, 0.01));

test("without a guarantee, an online regulator converges from each state whose plan is in the region", async () => {
  const regulators = randomProblems.filter(({ tracking, disturbance }) => !tracking && !disturbance);
  const property = fc.asyncProperty(regulators, async (problem) => {
    const { controller, wasm, certification } = await build(problem, { form: "online" });
    expect(certification).toMatchObject({ outcome: "proven", claim: "converges", checked: "exact", partial: true });
    const { region, idle, length = Infinity } = controller.certificate.function;
    const origin = certification.origin ?? controller.law.inside.map(() => 0);
    const covers = (parameter) => {
      const plan = evaluate(controller, [parameter])[0] && quadprogPlanOf(controller.law, parameter);
      if (!plan || Math.hypot(...plan) > (idle ? 0 : length)) return false;
      const z = [...parameter.map((entry, j) => entry - origin[j]), ...plan];
      return region.A.every((row, i) => row.reduce((sum, entry, j) => sum + entry * z[j], 0) <= region.b[i]);
    };
    expect(expectRunsAsProven(problem, { wasm }, controller.certificate, { covers })).toBeGreaterThan(0);
  });
  await fc.assert(property, { ...few(0.1), endOnFailure: true });
});

test("the quadrotor is proven on a tenth of its domain, with no regions", async () => {
  const { certification } = await build(plant("quadrotor"), { form: "online" });
  expect(certification).toMatchObject({
    outcome: "proven",
    claim: "converges",
    checked: "exact",
    method: "terminal-set",
  });
  expect(certification.share).toBeGreaterThan(0.1);
});

test("with a guarantee it is proven whole, in f32 too", async () => {
  const { controller } = await build({ ...plant("quadrotor"), guarantee: true }, { form: "online", precision: "f32" });
  const whole = { partial: false, share: 1 };
  expect(await verify(controller)).toMatchObject({ claim: "converges", checked: "exact", ...whole, rounded: whole });
});
