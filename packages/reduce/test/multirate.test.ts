import { evaluate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { apply, dot } from "../../../test-support/arithmetic.js";
import { domainOf, expectSound, reduced, sampled } from "../../../test-support/closed-loop.js";
import { example } from "../../../test-support/problems.js";
import { plants, regulating } from "../../../test-support/random-problems.js";

const method = "multirate";
const continuous = ({ A, B, R }, horizon) => ({
  ...regulating({ A, B, R }, horizon),
  model: { time: "continuous", sampleTime: 0.5, A: A.map((row, i) => row.with(i, row[i] - 1)), B },
});

test("on the paper's oscillator, the refit more than halves the coarse law's error", async () => {
  const { chosen } = await reduced(example("oscillator"), { method, factor: 11, unproven: true });
  expect(chosen.figures).toMatchObject({ horizon: 2, regions: chosen.figures.coarseRegions });
  expect(chosen.figures.refitError).toBeLessThan(0.5 * chosen.figures.coarseError);
});

test("finer levels divide only the middle of the domain, and lose less there", async () => {
  const exact = await solve(
    continuous(
      {
        A: [
          [1, 1],
          [0, 1],
        ],
        B: [[0], [1]],
        R: 10,
      },
      8,
    ),
  );
  const [flat, nested] = [
    await reduced(exact, { method, factor: 8 }),
    await reduced(exact, { method, factor: 8, levels: 3 }),
  ];
  expect(nested.chosen.figures.coarseRegions).toBeGreaterThan(flat.chosen.figures.coarseRegions);
  expect(nested.chosen.costLost).toBeLessThan(flat.chosen.costLost);
  await expectSound(exact, nested, { share: 0.5, distance: 0.01 });
});

test("on random plants, the module is safe at the fine rate, and no plan loses more than the bound", async () => {
  await fc.assert(
    fc.asyncProperty(plants, async (plant) => {
      const problem = continuous(plant, 6);
      const exact = await solve(problem);
      const result = await reduced(exact, { method });
      await expectSound(exact, result, { share: 0.5, distance: 0.1 });

      // The best plan that starts with an input goes on as the optimum of one step fewer.
      const [shorter, { A, B }] = [await solve({ ...problem, horizon: 5 }), sampled(problem.model)];
      const lost = domainOf(exact, 300).states.flatMap((x) => {
        const [own] = evaluate(result.controller, [x]);
        const [rest] = own ? evaluate(shorter, [apply(A, x).map((entry, i) => entry + dot(B[i], own.u))]) : [];
        return rest ? dot(x, x) + plant.R * own.u[0] ** 2 + rest.value - evaluate(exact, [x])[0].value : [];
      });
      expect(lost.length).toBeGreaterThan(0);
      expect(Math.min(...lost)).toBeGreaterThan(-1e-6);
      expect(Math.max(...lost)).toBeLessThanOrEqual(result.chosen.figures.planCostBound + 1e-9);
    }),
    few(0.08),
  );
});
