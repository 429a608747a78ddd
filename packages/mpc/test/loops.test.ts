// What each formulation is for, shown in closed loop or against a closed form.
import { evaluate, simulate } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { add, dot, InfeasibleError, InputError, identity, range, seededRandom, times } from "@polylaw/numerics";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { optimalInput } from "../../../test-support/online-formulation.js";
import { polyhedronOf, verticesOf } from "../../../test-support/polyhedra.js";
import { example, integrator } from "../../../test-support/problems.js";
import { solve } from "../src/index.js";

const failure = (problem) => solve(problem).catch((error) => error);

describe("tracking", () => {
  test("it reaches its reference within its limits", async () => {
    const { outputs, violations } = simulate(await solve(example("tracking")), {
      from: [0, 0],
      reference: [0.63, 0.79],
      steps: 2000,
    });
    expectNear(outputs.at(-1), [0.63, 0.79], 1e-6);
    expect(violations).toEqual([]);
  });

  test("with preview it moves before the reference does", async () => {
    const reference = [[0], [0], [0], [0], [0], [2]];
    const { inputs, outputs } = simulate(await solve(example("preview")), { from: [0, 0], reference, steps: 80 });
    expect(inputs.findIndex(([u]) => Math.abs(u) > 1e-9)).toBe(3);
    expectNear(outputs.at(-1), [2], 1e-6);
  });

  test("the offset-free loop rejects a constant disturbance, also one that it does not model, and the plain loop does not", async () => {
    const {
      offsetFree,
      domain: { offset, ...domain },
      ...plain
    } = example("offset-free");
    const options = { from: [0, 0], reference: [1], disturbance: [0.05, -0.1], steps: 300 };
    const lastOutput = async (problem) => simulate(await solve(problem), options).outputs.at(-1)[0];
    expectNear(await lastOutput({ ...plain, offsetFree, domain: { ...domain, offset } }), 1, 1e-9);
    expectNear(await lastOutput({ ...plain, offsetFree: { C: [[1]] }, domain: { ...domain, offset } }), 1, 1e-9);
    expect(Math.abs((await lastOutput({ ...plain, domain })) - 1)).toBeGreaterThan(0.1);
  });

  test("an offset that the outputs cannot see, and a gain that does not settle, are refused", async () => {
    const tracked = { ...integrator, tracking: true };
    expect((await failure({ ...tracked, offsetFree: { C: [[1]] } })).message).toContain(
      "offsetFree: the outputs cannot tell",
    );
    expect((await failure({ ...tracked, offsetFree: { L: [[0], [0]] } })).message).toContain(
      "offsetFree.L: makes the observer unstable",
    );
    expect((await solve({ ...tracked, offsetFree: { L: [[2], [1]] } })).observer).toEqual({
      A: [
        [1, 1],
        [0, 1],
      ],
      B: [[1], [0]],
      C: [[1, 0]],
      L: [[2], [1]],
    });
  });
});

test("a rate limit holds, and its invariant terminal set brings the loop home", async () => {
  const controller = await solve(example("rate-limit"));
  for (const [position, speed, previous] of verticesOf(controller.feasibleSet)) {
    const { states, inputs, violations } = simulate(controller, {
      from: [position, speed],
      previous: [previous],
      steps: 80,
    });
    expect(Math.max(...inputs.map(([u], k) => Math.abs(u - (inputs[k - 1]?.[0] ?? previous))))).toBeLessThan(
      0.5 + 1e-8,
    );
    expectNear([violations.length, states.at(-1)], [0, [0, 0]], 1e-6);
  }
});

test("a time-varying law carries out its first plan", async () => {
  const controller = await solve(example("time-varying"));
  const { states, cost } = simulate(controller, { from: [3, -1] });
  expectNear([states.length, cost], [7, evaluate(controller, [[3, -1, 0]])[0].value]);
  expect(Math.max(...states[6].map(Math.abs))).toBeLessThan(0.01 + 1e-9);
  expect(
    evaluate(controller, [
      [0, 0, 0.5],
      [0, 0, 6],
    ]),
  ).toEqual([null, null]);
});

describe("an infinite horizon", () => {
  test("its cost is that of its own loop, and no shorter horizon gives it", async () => {
    const problem = example("infinite-horizon");
    const controller = await solve(problem);
    const corners = verticesOf(controller.feasibleSet);
    const costs = (law) => evaluate(law, corners).map(({ value }) => value);
    const wide = await solve({ ...problem, horizon: 30, domain: { min: -100, max: 100 } });
    expectNear(
      costs(controller),
      corners.map((from) => simulate(wide, { from, steps: 200 }).cost),
    );
    const shorter = await solve({ ...problem, horizon: controller.problem.horizon.prediction - 1 });
    expect(Math.min(...costs(shorter).map((cost, k) => cost - costs(controller)[k]))).toBeLessThan(-1e-6);
  });

  test("on random plants it agrees with a long online horizon", async () => {
    const property = fc.asyncProperty(grid(1, 10), list(2, grid(1, 50)), async (coupling, x) => {
      const model = {
        A: [
          [0.8, coupling],
          [0, 0.7],
        ],
        B: [[0.2], [0.5]],
        C: identity(2),
      };
      const problem = {
        model,
        cost: { norm: 2, Q: identity(2), R: [[0.1]] },
        constraints: { u: { min: [-0.2], max: [0.3] } },
        domain: { min: -1, max: 1 },
      };
      const [{ u }] = evaluate(await solve({ ...problem, horizon: "infinite" }), [x]);
      expectNear(
        u,
        optimalInput({ ...problem, cost: { ...problem.cost, P: identity(2) }, horizon: { prediction: 30 } }, x),
        1e-6,
      );
    });
    await fc.assert(property, few(1 / 6));
  });

  test("a domain that needs too long a horizon stops at the limit", async () => {
    const error = await failure({ ...example("infinite-horizon"), domain: { min: -1000, max: 1000 } });
    expect([error.name, error.message]).toEqual(["LimitError", expect.stringContaining("no horizon up to the limit")]);
  });
});

describe("very fast sampling", () => {
  const T = 1e-13;
  const gainOf = async (model) =>
    -evaluate(await solve({ ...example("fast-sampling"), model }), [[0.01, 0].slice(0, model.A.length)])[0].u[0] / 0.01;

  test("the delta form tends to the continuous LQR, and the shift form loses it", async () => {
    const property = fc.asyncProperty(grid(3, 7), async (a) => {
      // dx/dt = a x + u, under unit weights.
      const gain = a + Math.hypot(a, 1);
      for (const time of ["delta", "continuous"])
        expectNear(await gainOf({ A: [[a]], B: [[1]], time, sampleTime: T }), gain, 1e-9);
    });
    await fc.assert(property);
    const shifted = (sampleTime) =>
      gainOf({ A: add(identity(1), times([[-0.7]], sampleTime)), B: [[sampleTime]] }).catch(() => NaN);
    const miss = async (sampleTime) => Math.abs((await shifted(sampleTime)) - (Math.hypot(0.7, 1) - 0.7));
    expect([(await miss(1e-7)) < 1e-6, (await miss(T)) < 1e-6]).toEqual([true, false]);
  });

  test("a double integrator gets the continuous gain", async () => {
    const controller = await solve(example("fast-sampling"));
    expectNear(
      evaluate(controller, [
        [0.1, 0],
        [0, 0.1],
      ]).map(({ u }) => u),
      [-0.1, -0.1 * Math.sqrt(3)],
      1e-8,
    );
  });
});

describe("robust tightening", async () => {
  const problem = example("robust");
  const controller = await solve(problem);
  const pieces = controller.invariantPart.map(polyhedronOf);
  const corners = Polyhedron.fromConstraints(problem.disturbance).generators().vertices;

  test("from its invariant part, no sequence of corners breaks a limit or leaves the domain", () => {
    const random = seededRandom(1);
    const held = (first, second, switchAt) => range(switchAt + 1).map((k) => (k < switchAt ? first : second));
    const sequences = [
      ...corners.flatMap((first) => corners.map((second) => held(first, second, 10))),
      range(150).map(() => corners[Math.floor(4 * random())]),
    ];
    for (const from of pieces.flatMap((piece) => piece.generators().vertices)) {
      for (const disturbance of sequences)
        expect(simulate(controller, { from, disturbance, steps: 150 })).toMatchObject({
          leftDomain: false,
          violations: [],
        });
    }
  });

  test("from the rest of the domain, a constant corner drives the loop out", () => {
    const rest = polyhedronOf(controller.feasibleSet)
      .difference(pieces)
      .filter((piece) => piece.volume() > 1e-9);
    expect(rest.length).toBeGreaterThan(0);
    for (const from of rest.map((piece) => piece.chebyshevCentre().centre)) {
      expect(corners.some((disturbance) => simulate(controller, { from, disturbance }).leftDomain)).toBe(true);
    }
  });

  test("without it, the same disturbance breaks the limit, and the run says so", async () => {
    const { disturbance, ...nominal } = problem;
    const { violations } = simulate(await solve(nominal), { from: [-2, 0.5], disturbance: disturbance.max, steps: 1 });
    expect(violations).toEqual([{ step: 1, limit: "x", excess: expect.closeTo(0.015, 9), soft: false }]);
  });

  test("a disturbance that empties a set names the row and the step", async () => {
    const error = await failure({ ...problem, disturbance: { min: -0.2, max: 0.2 } });
    expect(error).toBeInstanceOf(InfeasibleError);
    expect(error.message).toContain("at step 3: it tightens row 2 of constraints.x, [0, -1] x <= 0.5, by 0.6");
  });
});

describe("hybrid plants", () => {
  const problem = example("hybrid-quadratic");
  const withRegions = (...regions) => ({
    ...problem,
    model: { ...problem.model, modes: problem.model.modes.map((mode, i) => ({ ...mode, region: regions[i] })) },
  });
  const stateIn = ({ message }) => JSON.parse(message.match(/the state (\[.*?\])/)[1]);

  test("the loop settles through both modes", async () => {
    const { states, violations } = simulate(await solve(problem), { from: [2, 0], steps: 60 });
    expectNear([violations.length, states.at(-1)], [0, [0, 0]], 1e-6);
  });

  test.each([
    [2, 1, "modes 1 and 2 overlap"],
    [1, 2, "no mode holds"],
  ])("modes that end at %d and start at %d are refused, with a state between", async (end, start, message) => {
    const error = await failure(withRegions({ max: [end, null] }, { min: [start, null] }));
    expect([error instanceof InputError, error.message]).toEqual([true, expect.stringContaining(message)]);
    expectNear(dot(stateIn(error), [1, 0]), 1.5, 0.3);
  });

  test("sequences that cannot happen are pruned as they grow", async () => {
    // The state never changes sign, so 2 of the 2^24 sequences remain.
    const modes = [
      { A: [[0.5]], B: [[0]], region: { min: 0 } },
      { A: [[0.25]], B: [[0]], region: { max: 0 } },
    ].map((mode) => ({ ...mode, f: [Math.sign(mode.A[0][0] - 0.4)] }));
    const controller = await solve(
      { ...integrator, model: { modes }, cost: { Q: 0, R: 1, P: 1 }, horizon: 24 },
      { maxSeconds: 60 },
    );
    expectNear([controller.law.regions.length, evaluate(controller, [[2]])[0].value], [2, 4]);
  });
});
