// The linear loop, against closed forms.
import fc from "fast-check";
import { expect, test } from "vitest";
import { few, grid } from "../../../test-support/arbitraries.js";
import { loopOf, wide } from "./linear-loop.js";

/** The LQR gain of x+ = a x + u, for Q = 1. */
function gainOf(a, R) {
  const linear = R * (1 - a * a) - 1;
  const P = (-linear + Math.sqrt(linear ** 2 + 4 * R)) / 2;
  return (a * P) / (R + P);
}

// L = K / (z - a), and S = (z - a) / (z - p) with p = a - K.
test("a scalar LQR has its closed forms", () =>
  fc.assert(
    fc.asyncProperty(grid(1, 20), grid(2, 4), async (shift, exponent) => {
      const [a, R] = [1.01 + 0.8 * shift, 10 ** exponent];
      const K = gainOf(a, R);
      const { poles, margins } = await loopOf({
        model: { A: [[a]], B: [[1]] },
        cost: { Q: 1, R },
        horizon: 1,
        ...wide,
      });
      const [{ gain, phase, peak }] = margins;
      expect(poles.feedback[0].real).toBeCloseTo(a - K, 8);
      expect(gain.max / ((1 + a) / K)).toBeCloseTo(1, 6);
      expect(gain.min).toBeCloseTo(Math.max(0, (a - 1) / K), 4);
      expect(peak.size).toBeCloseTo(Math.max((1 + a) / (1 + a - K), Math.abs((1 - a) / (1 - a + K))), 4);
      const angle = Math.acos((1 + a * a - K * K) / (2 * a));
      if (Number.isNaN(angle)) expect(phase).toBeUndefined();
      else
        expect(phase.degrees).toBeCloseTo(180 - (180 / Math.PI) * Math.atan2(Math.sin(angle), Math.cos(angle) - a), 2);
    }),
    few(0.06),
  ));

test("an integrator sampled a billion times a second keeps the 90 degrees of continuous time", async () => {
  const model = { A: [[0]], B: [[1]], time: "continuous", sampleTime: 1e-9 };
  const { stability, margins } = await loopOf({ model, cost: { Q: 4, R: 1 }, horizon: 1, ...wide });
  expect(stability).toBe("stable");
  expect(margins[0].phase.degrees).toBeCloseTo(90, 2);
  expect(margins[0].phase.angle / 1e-9).toBeCloseTo(2, 3);
});

test("a horizon too short for its plant is unstable, and has no margins", async () => {
  const found = await loopOf({ model: { A: [[2]], B: [[1]] }, cost: { Q: 1, R: 9, P: 1 }, horizon: 1, ...wide });
  expect(found).toMatchObject({ stability: "unstable", margins: [] });
  expect(found.poles.feedback[0].real).toBeCloseTo(2 - 2 / 10, 9);
});

// The cost is |0.9 x1 + u| + |0.9 x2 + u| + |u|, so u is the median of -0.9 x1, -0.9 x2 and 0.
test("a law of cones has no gain", async () => {
  const model = {
    A: [
      [0.9, 0],
      [0, 0.9],
    ],
    B: [[1], [1]],
  };
  expect((await loopOf({ model, cost: { norm: 1, Q: 1, R: 1, P: 1 }, horizon: 1, ...wide })).F).toBeUndefined();
});
