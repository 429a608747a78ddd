// Domains that are derived, bounds that are none, and entries that are constants.
import { evaluate, simulate } from "@polylaw/controller";
import { resolveProblem } from "@polylaw/problem";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { apply, holds } from "../../../test-support/arithmetic.js";
import { expectNear } from "../../../test-support/near.js";
import { optimalInput } from "../../../test-support/online-formulation.js";
import { doubleIntegrator, example, integrator } from "../../../test-support/problems.js";
import { solve, withDomain } from "../src/internal.js";

const quiet = { onWarning: () => {} };
const derived = (problem, options = {}) => withDomain(resolveProblem(problem), { ...quiet, ...options }, "all");
const inputsAt = (controller, points) => evaluate(controller, points).map((result) => result?.u);

const tracking = (A, B) => ({
  model: { A, B, C: [[1, 0]] },
  tracking: true,
  cost: { Q: [[1]], R: [[0.1]], P: [[1]] },
  horizon: { prediction: 6, control: 2, constraints: 6 },
  constraints: { u: { min: [-1], max: [2] } },
});

test("steps between the references of a derived domain never leave it", () =>
  fc.assert(
    fc.asyncProperty(list(3, grid(1, 10)), fc.constantFrom(0.01, 1, 50), async ([first, second, turn], gain) => {
      const A = [
        [0.8 * first, 0.5],
        [-0.3 * Math.abs(turn), 0.8 * second],
      ];
      const problem = tracking(A, [[0], [gain]]);
      const { domain } = await derived(problem);
      const most = domain.b[domain.A.findIndex((row) => row[3] === 1)];
      const steady = (2 * 0.5 * gain) / ((1 - A[0][0]) * (1 - A[1][1]) - A[0][1] * A[1][0]);
      expect(most).toBeGreaterThan(Math.abs(steady));
      let [x, u] = [[0, 0], 0];
      for (let step = 0; step < 24; step++) {
        const parameter = [...x, u, step % 12 < 6 ? most : -most];
        expect(holds(domain, parameter, 1e-6)).toBe(true);
        [u] = optimalInput(problem, parameter);
        x = apply(A, x).map((entry, j) => entry + j * gain * u);
      }
    }),
    few(0.04),
  ));

test("a problem whose feasible set is bounded is left as it is", async () => {
  const constraints = { u: { min: -1, max: 1 }, terminal: "origin" };
  const problem = resolveProblem({ ...doubleIntegrator, constraints, domain: {} });
  expect(await withDomain(problem, {}, "all")).toBe(problem);
});

test.each([
  ["a linear cost", { ...integrator, cost: { norm: 1, Q: 1, R: 0.5, P: 1 }, domain: {} }, [7], [-1]],
  ["an input with levels", { ...integrator, constraints: { u: { values: [-1, 0, 2] } }, domain: {} }, [7], [-1]],
  ["a law for each step", { ...integrator, horizon: 2, timeVarying: true, domain: {} }, [7, 0], [-1]],
  ["an infinite horizon", { ...integrator, cost: { Q: 1, R: 1 }, horizon: "infinite", domain: {} }, [7], [-1]],
  ["a raw program", { mpqp: { H: [[1]], F: [[-1]], G: [[1], [-1]], w: 3 } }, [40], [3]],
  ["a raw program with no rows", { mpqp: { H: [[1]], F: [[-1]], f: [1e-3] } }, [1e5], [1e5 - 1e-3]],
  [
    "a hybrid plant",
    { ...example("hybrid"), constraints: { u: { min: -1, max: 1 } }, domain: {}, horizon: 1 },
    [0, 0],
    [0],
  ],
])("%s gets a domain", async (_, problem, point, input) => {
  expectNear(inputsAt(await solve(await derived(problem)), [point]), [input]);
});

test("solve derives the bounds of hidden states, and of nothing else", async () => {
  const problem = {
    ...tracking([], []),
    model: { numerator: [10], denominator: [400, 1], time: "continuous", sampleTime: 100 },
  };
  await expect(solve(problem)).rejects.toThrow("unbounded, with no upper bound on entry 3");
  const controller = await solve({ ...problem, domain: { reference: { min: -30, max: 30 } } });
  expect(simulate(controller, { reference: [30] }).outputs.at(-1)[0]).toBeCloseTo(20, 3);
});

test("a huge bound is none, with a note", async () => {
  const warnings: string[] = [];
  const constraints = { u: { min: -1, max: 1e15 }, x: { A: [[1], [-1]], b: 1e20 } };
  const own = await solve({ ...integrator, constraints }, { onWarning: (text) => warnings.push(text) });
  expect(own).toEqual(await solve({ ...integrator, constraints: { u: { min: -1 } } }));
  expect(warnings).toEqual(["constraints.u, constraints.x: a bound of 1e15 or more in size is taken as none"]);

  const free = await solve({ ...integrator, constraints: { x: { min: -1e17, max: 1e17 } }, domain: {} }, quiet);
  expect(inputsAt(free, [[3], [1e16]])).toEqual([[expect.closeTo(-1.5, 12)], [expect.closeTo(-5e15, -2)]]);
  const raw = await solve({ mpqp: { H: [[1]], F: [[-1]], G: [[1]], w: 1e30 }, domain: { min: -1, max: 1 } }, quiet);
  expect(raw.law.regions).toHaveLength(1);
});

test("a row in large units is still a constraint, and so is a huge bound of a stored problem", async () => {
  const scaled = await solve({ ...integrator, constraints: { u: { A: [[-1e16]], b: 1e16 } } });
  expectNear(inputsAt(scaled, [[8]]), [[-1]]);
  expect(resolveProblem({ ...integrator, constraints: { u: { max: 1e17 } } })).toMatchObject({
    constraints: { u: { b: [1e17] } },
  });
});

test("an entry whose bounds are equal is a constant", () =>
  fc.assert(
    fc.asyncProperty(list(2, grid(2, 2)), grid(3, 4), async ([speed, reference], position) => {
      const A = [
        [1, 0.5],
        [0, 0.9],
      ];
      const problem = tracking(A, [[0.1], [0.5]]);
      const domain = { min: [-4, speed, -1, reference], max: [4, speed, 2, reference] };
      const controller = await solve({ ...problem, domain });
      const point = [position, speed, 0.5, reference];
      expectNear(inputsAt(controller, [point]), [optimalInput(problem, point)], 1e-6);
      expect(controller.law.regions.every(({ F }) => F[0][1] === 0 && F[0][3] === 0)).toBe(true);
      expect(evaluate(controller, [point.with(3, reference + 0.1)])).toEqual([null]);
    }),
    few(0.08),
  ));

test("a constant reaches a raw program's equalities and its value", async () => {
  const mpqp = {
    H: [
      [1, 0],
      [0, 1],
    ],
    F: [
      [0, 1],
      [0, 0],
    ],
    Ge: [[1, 1]],
    Se: [[1, 1]],
  };
  const controller = await solve({ mpqp, domain: { min: [-1, 2], max: [1, 2] } });
  const [result] = evaluate(controller, [[1, 2]]);
  expectNear([...(result?.u ?? []), result?.value], [0.5, 2.5, 4.25]);
});
