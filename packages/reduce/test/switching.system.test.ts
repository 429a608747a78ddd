import { evaluate, simulate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { holds } from "../../../test-support/arithmetic.js";
import { domainOf, expectSound, reduced } from "../../../test-support/closed-loop.js";
import { doubleIntegrator, example } from "../../../test-support/problems.js";
import { plants, regulating } from "../../../test-support/random-problems.js";
import { pieceValue } from "../../../test-support/runs.js";
import { reduce } from "../src/index.js";

const method = "switching";
const speedLimit = example("speed-limit");

function expectBetweenBounds({ controller, chosen }, exact, steps) {
  const states = domainOf(exact, 60).states.filter((x) => evaluate(controller, [x])[0]);
  for (const from of states) {
    const { cost } = simulate(controller, { from, steps });
    const { lower, upper } = chosen.costBounds.find((piece) => holds(piece, from, 1e-9));
    const [low, high] = [lower, upper].map((bound) => pieceValue([bound], from));
    expect({ from, isBetween: low <= cost * (1 + 1e-6) && cost <= high }).toEqual({ from, isBetween: true });
  }
  expect(states.length).toBeGreaterThan(0);
}

test("the double integrator is safe, and converges", async () => {
  const exact = await solve(doubleIntegrator);
  await expectSound(exact, await reduced(doubleIntegrator, { method }), { share: 0.8, distance: 0.01 });
});

test("the speed limit takes the paper's 5 feedbacks, and its cost lies between the bounds", async () => {
  const exact = await solve(speedLimit);
  const result = await reduced(exact, { method, costBounds: true });
  expect(result.chosen.figures).toMatchObject({ sequences: 5, amended: false });
  await expectSound(exact, result, { share: 0.8, distance: 0.1, steps: 300 });
  expectBetweenBounds(result, exact, 1500);
});

test("past the speed limit it brakes in full, and in a layer it nears the limit by the pole", async () => {
  const plain = await reduce(speedLimit, { method, unproven: true });
  const layered = await reduced(speedLimit, { method, unproven: true, layer: 0.3, pole: 0.8 });
  const inputAt = (controller, x) => evaluate(controller, [x])[0].u[0];
  expect(layered.chosen.figures.cells).toBe(11);
  expect(inputAt(plain, [-2.5, 0.9])).toBeCloseTo(-1, 9);
  expect(inputAt(plain, [-2.5, 0.48])).toBeCloseTo(0.02 / 0.05, 9);
  expect(inputAt(layered.controller, [-2.5, 0.48])).toBeCloseTo((0.2 * 0.02) / 0.05, 9);
});

test("of two limits that cannot both be met, the one with more weight is", async () => {
  const inputUnder = async (x, y) => {
    const problem = {
      model: {
        A: [
          [1, 0],
          [0, 1],
        ].map((row) => row.map((entry) => 0.9 * entry)),
        B: [[1], [-1]],
        C: [[0, 1]],
      },
      cost: { Q: 1, R: 1 },
      horizon: 1,
      constraints: { u: { min: -9, max: 9 }, x: { A: [[1, 0]], b: [1], soft: x }, y: { max: 1, soft: y } },
      domain: { min: -4, max: 4 },
    };
    return evaluate(await reduce(problem, { method, unproven: true }), [[2, 2]])[0].u[0];
  };
  expect([await inputUnder(1000, 10), await inputUnder(10, 1000)]).toEqual([
    expect.closeTo(-0.8, 9),
    expect.closeTo(0.8, 9),
  ]);
});

test("with a switch at every step it is the optimum, and longer lists of candidates change no input", async () => {
  const problem = { ...example("one-switch"), horizon: 3 };
  const exact = await solve(problem);
  const { states } = domainOf(exact, 500);
  const best = evaluate(exact, states);
  const cells = [];
  for (const candidates of [1, 5]) {
    const { controller, chosen } = await reduced(exact, { method, switches: [1, 2], candidates, unproven: true });
    const errors = evaluate(controller, states).map(({ u }, k) => Math.abs(u[0] - best[k].u[0]));
    expect(Math.max(...errors)).toBeLessThan(1e-6);
    cells.push(chosen.figures.cells);
  }
  expect(cells[1]).toBeLessThan(cells[0]);
});

test("on random plants, the module is safe, and its cost lies between the bounds", async () => {
  let bounded = 0;
  await fc.assert(
    fc.asyncProperty(plants, async (plant) => {
      const exact = await solve(regulating(plant, 4));
      await expectSound(exact, await reduced(exact, { method }), { share: 0.5, distance: 0.1 });
      const result = await reduced(exact, { method, horizon: 1, costBounds: true }).catch((error) =>
        /no bounds on the cost were found/.test(error.message) ? undefined : Promise.reject(error),
      );
      if (result) expectBetweenBounds(result, exact, 2000);
      bounded += Number(!!result);
    }),
    few(0.05),
  );
  expect(bounded).toBeGreaterThan(0);
});
