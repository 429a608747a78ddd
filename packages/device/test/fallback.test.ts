// What a whole controller does where its law has no input.
import { simulateStep } from "@polylaw/reduce";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { dot } from "../../../test-support/arithmetic.js";
import { expectNear } from "../../../test-support/near.js";
import { onlineMpc } from "../../../test-support/online-mpc.js";
import { doubleIntegrator } from "../../../test-support/problems.js";
import { explicit, FORMS, moduleOf, online } from "./support.js";

const TRIANGLE = {
  A: [
    [1, 1],
    [-1, 0.5],
    [0, -1],
  ],
  b: [1, 0.8, 0.6],
};
const DIAMOND = {
  A: [
    [1, 1],
    [1, -1],
    [-1, 1],
    [-1, -1],
  ],
  b: [0.3, 0.3, 0.3, 0.3],
};
const box = (low, high) => ({
  A: [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ],
  b: [high, high, -low, -low],
});
const pair = (constraints) => ({
  model: {
    A: [
      [0.9, 0.1],
      [0, 0.8],
    ],
    B: [
      [1, 0],
      [0.2, 1],
    ],
  },
  cost: { Q: 1, R: 1, P: 1 },
  horizon: 1,
  constraints,
  domain: { x: { min: -1, max: 1 } },
});
const excess = ({ A, b }, point) => Math.max(...A.map((row, k) => dot(row, point) - b[k]));
const wild = fc.tuple(grid(1, 50), fc.constantFrom(0.5, 3, 100, 1e9, 1e300)).map(([share, size]) => share * size);

describe.each(FORMS)("$form, in $precision", ({ form, make, precision }) => {
  const rounding = precision === "f64" ? 1e-8 : 1e-4;

  test.each([
    ["boxes", { u: box(-0.5, 1), du: box(-0.2, 0.1) }],
    ["coupled inputs", { u: TRIANGLE }],
    ["coupled inputs with a rate", { u: TRIANGLE, du: box(-0.2, 0.1) }],
    ["coupled moves", { u: box(-0.5, 1), du: DIAMOND }],
  ])("any signals give an input that keeps %s", async (_, constraints) => {
    const module = await moduleOf(await make(pair(constraints)), precision);
    const check = (points) => {
      module.reset();
      let previous = [0, 0];
      for (const point of points) {
        const { u } = module.step(point);
        expect(excess(constraints.u, u)).toBeLessThan(rounding);
        if (constraints.du)
          expect(excess(constraints.du, [u[0] - previous[0], u[1] - previous[1]])).toBeLessThan(rounding);
        previous = u;
      }
    };
    fc.assert(fc.property(list(12, list(2, wild)), check), few(0.5));
    const { states, fallback } = await simulateStep(await make(pair(constraints)), {
      from: [8, -9],
      steps: 120,
      precision,
    });
    expectNear([fallback[0], ...states.at(-1)], [0, 0, 0], rounding);
  });

  test("a bound that is a signal holds outside the domain", async () => {
    const problem = {
      ...pair({ u: { min: -1, max: ["parameter", 1] } }),
      domain: { x: { min: -1, max: 1 }, bounds: { min: 0, max: 2 } },
    };
    const module = await moduleOf(await make(problem), precision);
    const { u, status } = module.step([-1.9, 0, 0.25]);
    expectNear([status, u[0]], [1, 0.25], rounding);
  });

  test.runIf(form === "explicit")("an input keeps to its levels, and to its rate", async () => {
    const constraints = { u: { values: [[-1, 0, 1], null], min: -1, max: 1 }, du: { min: -1, max: 1 } };
    const module = await moduleOf(await make(pair(constraints)), precision);
    const inputs = [1.9, 1.9, -1.9, -1.9, 1.9].map((x) => module.step([x, 0]).u[0]);
    expect(inputs).toEqual([-1, -1, 0, 1, 0]);
  });

  test("a double integrator comes back from outside its terminal set's reach", async () => {
    const run = await simulateStep(await make({ ...doubleIntegrator, horizon: 3 }), {
      from: [12, 3],
      steps: 150,
      precision,
    });
    expectNear([run.fallback[0], ...run.states.at(-1), run.violations.length], [0, 0, 0, 0], rounding);
  });
});

const limited = (speed, domain = 3) => ({
  model: doubleIntegrator.model,
  cost: {
    Q: [
      [1, 0],
      [0, 1],
    ],
    R: [[1]],
    P: "riccati",
  },
  horizon: { prediction: 6 },
  constraints: {
    u: { A: [[1], [-1]], b: [1, 1] },
    x: {
      A: [
        [0, 1],
        [0, -1],
      ],
      b: [speed, speed],
    },
  },
  domain: { min: -domain, max: domain },
});

describe.each(["f64", "f32"])("the online form, in %s", (precision) => {
  test("outside its box gives the optimum, though it left rows out", async () => {
    // Within the small box, no constraint is ever active.
    const module = await moduleOf(await online(limited(2, 0.1)), precision);
    const wanted = onlineMpc(limited(2));
    const check = (position, speed) => expectNear(module.step([position, speed]).u, wanted([position, speed]).u, 1e-4);
    fc.assert(fc.property(grid(30, 7), grid(2, 7), check));
  });

  test("where it is infeasible, gives the optimum under the least wider constraint", async () => {
    const module = await moduleOf(await online(limited(2)), precision);
    // A step takes 0.5 off the speed at most.
    const check = (position, over) => {
      const speed = 2.6 + Math.abs(over);
      const { u, status } = module.step([position, speed]);
      expectNear([status, ...u], [1, ...onlineMpc(limited(speed - 0.5 + 1e-9))([position, speed]).u], 0.01);
    };
    fc.assert(fc.property(grid(30, 7), grid(2, 7), check));
  });

  test.each(["invariant", "origin"])("gives up the terminal set %s before a state constraint", async (terminal) => {
    const { constraints, ...rest } = limited(2, 20);
    const controller = await online({ ...rest, constraints: { ...constraints, terminal } });
    const run = await simulateStep(controller, { from: [-30, 0], steps: 80, precision });
    expectNear(
      [run.fallback[0], Math.max(...run.states.map(([, speed]) => speed)), ...run.states.at(-1)],
      [0, 2, 0, 0],
      1e-4,
    );
  });
});

test("with no test of the domain, step still keeps the rate", async () => {
  const module = await moduleOf(await explicit(pair({ u: box(-5, 5), du: box(-0.1, 0.1) })), "f64", {
    domainCheck: false,
  });
  expectNear(module.step([40, -70]).u.map(Math.abs), [0.1, 0.1]);
});
