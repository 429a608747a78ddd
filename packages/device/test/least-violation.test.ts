// The relaxed program's own plan, against a bisection on the slack with another solver.
import { printWasm } from "@polylaw/codegen";
import { describeEvaluator, settingOf } from "@polylaw/controller";
import { describeRelaxed, ir } from "@polylaw/laws/internal";
import { identity, Watch } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { apply } from "../../../test-support/arithmetic.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { referenceQp } from "../../../test-support/reference-qp.js";
import { programsOf } from "../src/fallback.js";
import { online } from "./support.js";

const problem = {
  model: {
    A: [
      [1, 0.243, 0.264],
      [0.039, 1.03, 0],
      [0.026, -0.067, 1],
    ],
    B: [[0.276], [0.204], [-0.12]],
  },
  cost: { Q: 1, R: 0.1 },
  horizon: 10,
  constraints: { u: { min: -1, max: 1 }, x: { min: [-5, -5, -2], max: [5, 5, 2] }, terminal: "invariant" },
};

test("far outside its domain, the relaxed program ends within its limit, and within 0.1% of the least violation", async () => {
  const controller = await online(problem);
  const [setting, law] = [settingOf(controller, {}), await describeEvaluator(controller, {})];
  const [, relaxed] = await programsOf(setting.problem, controller.law, [5, 5, 2], Watch.over({}));
  const H = identity(10);
  // Its inputs are its whole plan.
  const shown = { ...law, u: ir.buffer("u", 10) };
  const body = describeRelaxed({ ...relaxed, C: H, E: H.map(() => [0, 0, 0, 0]) }, shown, setting);
  const module = printWasm({ ...shown, body });
  const { M, D, softness } = relaxed;
  const kept = [...M.keys()].filter((i) => softness[i] >= 0);

  const check = (x) => {
    const { status, u: plan } = rawCall(module, x);
    expect(status).toBeGreaterThan(0);
    const [bounds, values] = [apply(D, [...x, 1]), apply(M, plan)];
    const slack = Math.max(...kept.map((i) => softness[i] && (values[i] - bounds[i]) / softness[i]));
    const within = (share) =>
      referenceQp({
        H,
        f: H.map(() => 0),
        G: kept.map((i) => M[i]),
        w: kept.map((i) => bounds[i] + share * slack * softness[i] + 1e-9),
      });
    expect(within(1)).not.toBeNull();
    if (slack > 1e-6) expect(within(0.999)).toBeNull();
  };
  fc.assert(fc.property(list(3, grid(12, 7)), check), { ...few(2), examples: [[[-10, 9.1586, 0.4496]]] });
});
