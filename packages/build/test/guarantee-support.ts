import { evaluate } from "@polylaw/controller";
import { InfeasibleError } from "@polylaw/numerics";
import { prepareExport, verify } from "@polylaw/reduce";
import { expect } from "vitest";
import { expectRunsAsProven } from "../../../test-support/guaranteed-loops.js";
import { build } from "../src/index.js";

const WHOLE = { partial: false, share: 1 };

/** A build under `guarantee` is proven whole, and its module runs as the proof says. It gives false if it is refused. */
export async function expectGuaranteed(problem, options) {
  const built = await build({ ...problem, guarantee: true }, options).catch((error) => {
    if (!(error instanceof InfeasibleError && problem.disturbance)) throw error;
    expect(error.message).toMatch(/^guarantee has no terminal set/);
  });
  if (!built) return false;
  const { controller, wasm, certification, form } = built;
  const { precision } = options;
  const proven = {
    outcome: "proven",
    ...WHOLE,
    ...(form === "online" && { checked: "exact" }),
    ...(precision && { rounded: WHOLE }),
  };
  expect(certification, certification.reason ?? certification.rounded?.reason).toMatchObject(proven);
  expect(await verify(JSON.parse(JSON.stringify(controller)))).toMatchObject(proven);
  const scales = precision === "fixed" ? (await prepareExport(controller, {})).facts.scales : undefined;
  const { certificate } = controller;
  // A rounded module also takes states that are outside its domain by the rounding.
  const covers = (parameter) => !precision || form === "online" || evaluate(controller, [parameter])[0] !== null;
  expect(
    expectRunsAsProven(problem, { wasm, scales }, certificate.rounding?.proof ?? certificate, { covers }),
  ).toBeGreaterThan(0);
  return true;
}
