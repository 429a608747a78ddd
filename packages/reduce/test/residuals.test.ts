// An online solver that checks its residuals, in f32, on programs whose rows are nearly dependent.
import { Program } from "@polylaw/checker/internal";
import { printWasm } from "@polylaw/codegen";
import { describeEvaluator } from "@polylaw/controller";
import { seededRandom } from "@polylaw/numerics";
import { resolveProblem } from "@polylaw/problem";
import { expect, test } from "vitest";
import { apply, dot } from "../../../test-support/arithmetic.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { referenceQp } from "../../../test-support/reference-qp.js";

const SIZE = 3;
const none = Array(SIZE).fill(0);
const H = none.map((_, j) => none.with(j, 1));
const problem = resolveProblem({
  mpqp: { H, F: none.map(() => [0]), G: H, w: none, S: none.map(() => [1]) },
  domain: { min: -1, max: 1 },
});

/** Its inputs are its whole plan. Its rows are within `spread` of one plane, so that their multipliers are large. */
function lawOf(random, spread) {
  const draw = () => 2 * random() - 1;
  const rows = Array.from({ length: 5 }, () => [draw(), draw(), spread * (1 + random())]);
  return {
    kind: "online",
    M: rows.map((row) => row.map((entry) => entry / Math.hypot(...row))),
    D: rows.map(() => [spread * draw(), -spread * random()]),
    C: H,
    E: none.map(() => [0, 0]),
    Y: [
      [0, 0],
      [0, 0],
    ],
    domain: problem.domain,
    inside: [0],
    pull: 0,
    iterations: 100,
  };
}

async function moduleOf(law) {
  const controller = {
    format: "polylaw/controller",
    version: 1,
    problem,
    reduction: { method: "online", exact: true },
    law,
  };
  return printWasm(await describeEvaluator(controller, { precision: "f32" }));
}

test("each plan that it returns is as near to optimal as the checker assumes, and it turns some others away", async () => {
  const random = seededRandom(7);
  const counts = { returned: 0, turnedAway: 0 };
  for (let trial = 0; trial < 28; trial++) {
    const plain = lawOf(random, 10 ** (-trial / 5));
    const law = { ...plain, checksResiduals: true };
    const [checked, unchecked] = [await moduleOf(law), await moduleOf(plain)];
    const program = new Program(law, { states: 1, inputs: SIZE }, "f32", false);
    for (let k = 0; k < 20; k++) {
      const x = 2 * random() - 1;
      const [{ status, u: plan }, other] = [checked, unchecked].map((module) => rawCall(module, [x]));
      if (status < 0) {
        counts.turnedAway += Number(other.status >= 0);
        continue;
      }
      counts.returned++;
      expect(plan).toEqual(other.u);
      const bounds = apply(law.D, [x, 1]);
      const { slacks, residual } = program.tolerances([1, ...none.map(() => 2 * Math.hypot(...plan))]);
      expect(apply(law.M, plan).every((value, i) => value <= bounds[i] + slacks[i])).toBe(true);
      const rival = referenceQp({ H, f: none, G: law.M, w: bounds.map((bound, i) => bound - slacks[i]) });
      if (rival) expect(dot(plan, plan) * (1 - residual ** 2)).toBeLessThanOrEqual(2 * rival.value);
    }
  }
  expect(counts.returned).toBeGreaterThan(300);
  expect(counts.turnedAway).toBeGreaterThan(0);
});
