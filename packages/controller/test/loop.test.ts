import { solve } from "@polylaw/mpc";
import { resolveProblem } from "@polylaw/problem";
import fc from "fast-check";
import { expect, test } from "vitest";
import { apply, holds } from "../../../test-support/arithmetic.js";
import { expectNear } from "../../../test-support/near.js";
import { closeLoop, openLoopOf, whyNoLoop } from "../src/loop.js";

const number = fc.integer({ min: -20, max: 20 }).map((k) => k / 10);
const [a, b] = [0.9, 0.5];
const regulator = {
  model: { A: [[a]], B: [[b]] },
  cost: { Q: 1, R: 1, P: "zero" },
  horizon: 2,
  constraints: { u: { min: -1, max: 1 }, x: { min: -9, max: 9 } },
};

test("each cell of a closed loop follows the plant under the saturated optimum", async () => {
  const controller = await solve(regulator);
  const { modes } = closeLoop(controller.problem, controller);
  fc.assert(
    fc.property(number, (share) => {
      const x = 4 * share;
      // Only the first move changes the cost: u^2 + (a x + b u)^2.
      const u = Math.max(-1, Math.min(1, (-a * b * x) / (1 + b * b)));
      const { A, f } = modes.find(({ region }) => holds(region, [x], 1e-9));
      expectNear([apply(A, [x])[0] + f[0]], [a * x + b * u], 1e-9);
    }),
  );
});

test("the open loop is absolute, and holds the input that a fractional delay still needs", () => {
  const model = {
    A: [[-1]],
    B: [[1]],
    time: "continuous",
    sampleTime: 1,
    delay: 0.5,
    operatingPoint: { x: [20], u: [3] },
  };
  const { modes } = openLoopOf(resolveProblem({ ...regulator, model }));
  fc.assert(
    fc.property(number, number, number, (x, previous, u) => {
      const halfway = (state, input) => input + (state - input) * Math.exp(-0.5);
      const next = 20 + halfway(halfway(x - 20, previous - 3), u - 3);
      expectNear(apply(modes[0].next, [x, previous, 1, u]), [next, u], 1e-12);
    }),
  );
});

test("a loop through an observer has no model", () => {
  for (const observer of [{ tracking: true, offsetFree: true }, { sensors: {} }])
    expect(whyNoLoop(resolveProblem({ ...regulator, ...observer }))).toMatch(/observer/);
});
