import { evaluate, simulate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { seededRandom } from "@polylaw/numerics";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { dot, holds } from "../../../test-support/arithmetic.js";
import {
  cornersOf,
  domainOf,
  expectProvenOnOwnDomain,
  expectSafeRuns,
  expectSound,
  provenCorners,
  reduced,
} from "../../../test-support/closed-loop.js";
import { doubleIntegrator, example, integrator } from "../../../test-support/problems.js";
import { plants, problems, regulating } from "../../../test-support/random-problems.js";
import { reduce, toWasm, verify } from "../src/index.js";

const METHODS = ["fit", "clf-grid", "iss-grid", "kd-tree"];
const exact = await solve(doubleIntegrator);

describe("the double integrator", () => {
  test.each([
    ...METHODS.map((method) => ({ method })),
    { method: "iss-grid", form: "lmi" },
    { method: "clf-grid", keep: 0.97 },
  ])("by %j is safe, converges, and has the figures that it reports", async (options) => {
    const result = await reduced(exact, options);
    await expectSound(exact, result, { share: (options.keep ?? 0.5) - 0.01, distance: 0.01 });
    const states = domainOf(exact, 150).states.filter((x) => evaluate(result.controller, [x])[0]);
    const [own, best] = [result.controller, exact].map((law) =>
      states.reduce((sum, from) => sum + simulate(law, { from, steps: 90 }).cost, 0),
    );
    expect(Math.abs(own / best - 1 - result.chosen.costLost)).toBeLessThan(0.025);
  });

  test("fits in 3,000 bytes of f64", async () => {
    const result = await reduced(exact, { budget: 3000 });
    expect(result.chosen).toMatchObject({
      exact: false,
      precision: "f64",
      bytes: (await toWasm(result.controller)).length,
    });
    expect(result.chosen.bytes).toBeLessThanOrEqual(3000);
    await expectSound(exact, result, { share: 0.8, distance: 0.01 });
  });

  test("a budget sets the accuracy of each method, and more bytes lose less", async () => {
    for (const [method, ...budgets] of [
      ["clf-grid", 1000, 1400],
      ["kd-tree", 1000, 1400],
      ["fit", 1800, 3600],
    ]) {
      const [small, large] = await Promise.all(
        budgets.map(async (budget) => (await reduced(exact, { method, budget })).chosen),
      );
      expect([small.bytes <= budgets[0], large.bytes > budgets[0], large.bytes <= budgets[1]]).toEqual([
        true,
        true,
        true,
      ]);
      expect(large.costLost).toBeLessThan(small.costLost);
    }
  });

  test("kd-tree needs no regions", async () => {
    await expect(solve(doubleIntegrator, { maxRegions: 20 })).rejects.toThrow(/20 regions/);
    const result = await reduced(doubleIntegrator, { method: "kd-tree", maxRegions: 20 });
    expect(result.chosen.losses).toMatchObject({ domainKept: { proven: false }, inputError: { proven: false } });
    await expectSound(exact, result, { share: 0.8, distance: 0.01 });
  });

  test("a continuous fit agrees with itself at every corner, and a free one does not", async () => {
    const jumpOf = ({ law: { regions } }) =>
      Math.max(
        ...cornersOf(regions).map((x) => {
          const inputs = regions.filter((region) => holds(region, x, 1e-9)).map(({ F, g }) => dot(F[0], x) + g[0]);
          return Math.max(...inputs) - Math.min(...inputs);
        }),
      );
    const result = await reduced(exact, { method: "fit", continuous: true });
    expect(jumpOf(result.controller)).toBeLessThan(1e-7);
    expect(jumpOf(await reduce(exact, { method: "fit" }))).toBeGreaterThan(0.1);
    await expectSound(exact, result, { share: 0.5, distance: 0.01 });
  });
});

describe("closed forms", () => {
  test("a fit is the least-squares line through the optimum, as the midpoint rule finds it", async () => {
    // One step alone asks for no input, in one region. Over two, the terminal set bends the law.
    const problem = {
      ...integrator,
      cost: { Q: 1, R: 1, P: 0 },
      horizon: 2,
      constraints: { u: { min: -9, max: 9 }, terminal: { min: -1, max: 1 } },
      domain: { min: -4, max: 4 },
    };
    const optimum = await solve(problem);
    const states = Array.from({ length: 8000 }, (_, k) => [(k + 0.5) / 1000 - 4]);
    const inputs = evaluate(optimum, states).map(({ u }) => u[0]);
    const { regions } = (await reduce(optimum, { method: "fit", horizon: 1, unproven: true })).law;
    expect([optimum.law.regions.length, regions.length]).toEqual([3, 1]);
    expect(regions[0].F[0][0]).toBeCloseTo(dot(states.flat(), inputs) / dot(states.flat(), states.flat()), 6);
  });

  test("kd-tree's bound is above the cost that a plan loses", async () => {
    // With one move, a plan from x costs x^2 + u^2 + (x + u)^2.
    const problem = {
      ...integrator,
      constraints: { u: { min: -9, max: 9 }, x: { min: -1, max: 1 } },
      domain: { min: -6, max: 6 },
    };
    const { controller, chosen } = await reduced(problem, { method: "kd-tree", tolerance: 0.02 });
    const states = Array.from({ length: 601 }, (_, k) => [k / 50 - 6]);
    const costAt = ([x], u) => x * x + u * u + (x + u) ** 2;
    const optimal = ([x]) => Math.min(Math.max(-x / 2, -1 - x), 1 - x);
    const lost = evaluate(controller, states).flatMap((found, k) =>
      found ? costAt(states[k], found.u[0]) - costAt(states[k], optimal(states[k])) : [],
    );
    expect(Math.max(...lost)).toBeGreaterThan(0);
    expect(Math.max(...lost)).toBeLessThanOrEqual(chosen.figures.planCostBound);
  });
});

describe("the papers' examples", () => {
  test("fit beats the short horizon's own law on the unstable plant", async () => {
    const problem = example("unstable-plant");
    const long = await solve(problem);
    const short = await solve({ ...problem, horizon: { prediction: 2, constraints: 1 } });
    const result = await reduced(long, { method: "fit" });
    expect([long.law.regions.length, short.law.regions.length, result.chosen.figures.shortRegions]).toEqual([
      127, 5, 5,
    ]);
    const states = domainOf(long, 100).states.filter((x) => evaluate(result.controller, [x])[0]);
    const [fitted, plain] = [result.controller, short].map((law) =>
      states.reduce((sum, from) => sum + simulate(law, { from, steps: 100 }).cost, 0),
    );
    expect(fitted).toBeLessThan(plain);
    await expectSound(long, result, { share: 0.8, distance: 0.01 });
  });

  test("clf-grid takes the rotation's optimal cost for its function, and keeps the whole domain", async () => {
    const optimum = await solve(example("infinity-norm"));
    const result = await reduced(optimum, { method: "clf-grid" });
    expect(result.chosen.contents).toMatch(/under the optimal cost/);
    expect(result.chosen.figures.boxes).toBeLessThanOrEqual(16);
    await expectSound(optimum, result, { share: 0.999, distance: 0.01 });
  });

  test("iss-grid keeps the hybrid plant's error within rho |x|, or ends near the origin if asked", async () => {
    const optimum = await solve(example("hybrid"));
    const result = await reduced(optimum, { method: "iss-grid", bound: "global" });
    const { gamma, rho, boxes } = result.chosen.figures;
    expect([gamma.toFixed(6), rho < 0.23 && rho > 0.22, boxes <= 55]).toEqual(["1.000000", true, true]);
    const states = domainOf(optimum).states.map((x, k) => x.map((entry) => entry / (1 + (k % 50))));
    const [own, best] = [result.controller, optimum].map((law) => evaluate(law, states));
    expect(
      Math.max(...states.map((x, k) => Math.abs(own[k].u[0] - best[k].u[0]) / Math.max(...x.map(Math.abs)))),
    ).toBeLessThan(rho + 1e-9);
    await expectSound(optimum, result, { share: 0.999, distance: 1e-6 });

    const near = await reduced(optimum, { method: "iss-grid", ultimate: 0.05 });
    expect(Math.max(...near.controller.certificate.target.b)).toBeLessThan(1);
    await expectSound(optimum, near, { share: 0.999, distance: 0.1, claim: "ends-within" });
  });

  test("kd-tree keeps the limits, and ends in its target, under the worst disturbances", async () => {
    const controller = await reduce(example("robust"), { method: "kd-tree" });
    await expectProvenOnOwnDomain(controller, "ends-within");
    const random = seededRandom(5);
    const starts = cornersOf(controller.law.domain);
    for (const sign of [() => 1, () => -1, (i) => (i ? 1 : -1), () => Math.sign(random() - 0.5)]) {
      const ends = await expectSafeRuns(controller, starts, { steps: 1500, push: (i) => sign(i) * [0.01, 0.015][i] });
      expect(ends.filter((x) => !holds(controller.certificate.target, x))).toEqual([]);
    }
  });
});

test.each([
  ["iss-grid", 0.6928, 0.999],
  ["iss-grid", 0.5, 0.5],
  ["clf-grid", 0.5, 0.5],
])("%s is safe on a hybrid plant whose second mode turns by %f", async (method, turn, share) => {
  const problem = example("hybrid-auto");
  problem.model.modes[1].A = [
    [0.4, -turn],
    [turn, 0.4],
  ];
  const optimum = await solve(problem);
  await expectSound(optimum, await reduced(optimum, { method }), { share, distance: 0.01 });
});

test.each(METHODS)("under tracking, %s keeps its region and the limits", async (method) => {
  const [A, B] = [[[0.9]], [[0.5]]];
  const constraints = { u: { min: -1, max: 1 }, du: { min: -0.3, max: 0.3 }, y: { min: -3, max: 3 } };
  const problem = {
    model: { A, B },
    tracking: true,
    cost: { Q: 1, R: 1 },
    horizon: 3,
    constraints,
    domain: { min: [-3, -1, -2], max: [3, 1, 2] },
  };
  const { controller, chosen } = await reduced(problem, { method, ...(method === "kd-tree" && { tolerance: 30 }) });
  // A grid cuts through the steady states, so only the fitted law is proven by its steps.
  const starts = [];
  if (method === "fit") {
    const { claim, setpoints } = await verify(controller);
    expect([claim, setpoints.max[0] - setpoints.min[0] > 3]).toEqual(["tracks", true]);
    const ends = [...setpoints.min, ...setpoints.max];
    starts.push(...ends.map((y, k) => [y, y / 5, ends[1 - k]]));
  } else {
    await expectProvenOnOwnDomain(controller, "stays");
    starts.push(...provenCorners(controller));
  }
  expect(chosen.domainKept).toBeGreaterThan(0.5);
  for (const from of starts)
    expect(simulate(controller, { from, steps: 40 })).toMatchObject({ leftDomain: false, violations: [] });
});

describe("random plants", () => {
  test("with two states fit in 2,500 bytes of f64, keep 80%, and converge", async () => {
    await fc.assert(
      fc.asyncProperty(plants, async (plant) => {
        const optimum = await solve(regulating(plant, 8));
        // An exact form fits many of them, so it is left out.
        const result = await reduced(optimum, { method: "clf-grid", budget: 2500 });
        expect([result.chosen.precision, result.chosen.bytes <= 2500]).toEqual(["f64", true]);
        await expectSound(optimum, result, { share: 0.8, distance: 0.01 });
      }),
      few(0.06),
    );
  });

  test.each([...METHODS, "relaxed-kkt", "switching", "interpolate"])(
    "however degenerate, get from %s a clear refusal, or a module that keeps their limits",
    async (method) => {
      let made = 0;
      await fc.assert(
        fc.asyncProperty(
          problems.filter(({ model }) => model.A.length < 3),
          async (problem) => {
            const controller = await reduce(problem, { method, onWarning: () => {} }).catch((error) =>
              ["InfeasibleError", "InputError"].includes(error.name) ? undefined : Promise.reject(error),
            );
            if (!controller) return;
            made++;
            await expectProvenOnOwnDomain(controller, "converges");
            await expectSafeRuns(controller, provenCorners(controller).slice(0, 200), { steps: 40 });
          },
        ),
        few(0.1),
      );
      expect(made).toBeGreaterThan(0);
    },
  );
});
