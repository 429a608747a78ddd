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

test("behind an observer, the plant keeps its own state, and the estimate follows the innovation", () => {
  const domain = { reference: { min: -1, max: 1 }, offset: { min: -1, max: 1 } };
  const problem = resolveProblem({ ...regulator, tracking: true, offsetFree: true, domain });
  // biome-ignore format: a matrix a line
  const observer = { A: [[a, b], [0, 1]], B: [[b], [0]], C: [[1, 0]], L: [[0.7], [0.2]] };
  const { plantAt, modes } = openLoopOf({ problem, observer });
  expect(plantAt).toBe(4);
  fc.assert(
    fc.property(fc.array(number, { minLength: 6, maxLength: 6 }), ([estimate, previous, reference, load, x, u]) => {
      const innovation = x - estimate;
      expectNear(
        apply(modes[0].next, [estimate, previous, reference, load, x, 1, u]),
        [a * estimate + b * (u + load) + 0.7 * innovation, u, reference, load + 0.2 * innovation, a * x + b * u],
        1e-12,
      );
    }),
  );
  expect(whyNoLoop(problem)).toMatch(/observer/);
});
