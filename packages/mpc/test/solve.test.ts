import { evaluate, simulate } from "@polylaw/controller";
import { InfeasibleError, InputError } from "@polylaw/numerics";
import { describe, expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { doubleIntegrator, integrator } from "../../../test-support/problems.js";
import { solve } from "../src/index.js";

const inputsAt = (controller, points) => evaluate(controller, points).map((result) => result?.u[0] ?? null);
const limited = (problem, constraints) => ({ ...problem, constraints: { ...problem.constraints, ...constraints } });

describe("closed forms, on x+ = x + u", () => {
  test("the law is clipped at its bounds exactly", async () => {
    const controller = await solve(integrator);
    expect(inputsAt(controller, [[-9], [0], [9], [11]])).toEqual([2, 0, -1, null]);
    expectNear(
      evaluate(controller, [[1], [9]]).map(({ u, value }) => [u, value]),
      [
        [-0.5, 1.5],
        [-1, 81 + 1 + 64],
      ],
    );
  });

  test("a state limit binds from step 1, and cuts the domain", async () => {
    const controller = await solve(limited(integrator, { x: { max: 0.25 } }));
    expectNear(inputsAt(controller, [[1], [1.25], [1.26]]), [-0.75, -1, null]);
  });

  test("a soft limit costs its weight times the square of the excess", async () => {
    const controller = await solve(limited(integrator, { u: {}, x: { max: 0, soft: 2 } }));
    const [{ u, value }] = evaluate(controller, [[4]]);
    expectNear([u, value], [-3, 16 + 9 + 1 + 2]);
  });

  test("the origin as a terminal set leaves one move", async () => {
    expectNear(inputsAt(await solve(limited(integrator, { terminal: "origin" })), [[-2], [0.5], [1.1]]), [
      2,
      -0.5,
      null,
    ]);
  });

  test("a Lyapunov terminal cost is that of the open loop", async () => {
    const controller = await solve({
      ...integrator,
      model: { A: [[0.5]], B: [[1]] },
      cost: { Q: 3, R: 4, P: "lyapunov" },
    });
    expectNear(inputsAt(controller, [[1]]), [-0.25]);
  });

  test("a continuous plant is sampled first", async () => {
    const model = { A: [[0]], B: [[4]], time: "continuous", sampleTime: 0.25 };
    expectNear(inputsAt(await solve({ ...integrator, model }), [[1]]), [-0.5]);
  });

  test("an input that moves nothing stays at zero", async () => {
    const controller = await solve({ ...integrator, model: { A: [[1]], B: [[1, 0]] } });
    expectNear(evaluate(controller, [[1]])[0].u, [-0.5, 0]);
  });
});

describe("the double integrator of Nguyen, Gulan, Olaru and Rodriguez-Ayerbe", async () => {
  const controller = await solve(doubleIntegrator);

  test("it has their 393 regions, of which 73 are unsaturated", () => {
    const { regions } = controller.law;
    expect([regions.length, regions.filter(({ F }) => F[0].some((gain) => gain !== 0)).length]).toEqual([393, 73]);
  });

  test("its loop settles, at no more than the predicted cost", () => {
    const { states, leftDomain, cost } = simulate(controller, { from: [-40, 5], steps: 100 });
    expectNear([leftDomain, states.at(-1)], [false, [0, 0]], 1e-6);
    expect(cost).toBeLessThanOrEqual(evaluate(controller, [[-40, 5]])[0].value * (1 + 1e-12));
  });

  test("a domain a million times too wide loses no region", async () => {
    expect((await solve({ ...doubleIntegrator, domain: { min: -1e8, max: 1e8 } })).law.regions).toHaveLength(393);
  });

  test("solving again gives the same numbers", async () => {
    expect(await solve(controller.problem)).toEqual(controller);
  });
});

test("a raw program forgives rounding in the bound of a row of zeros", async () => {
  const mpqp = { H: [[1]], F: [[-1]], G: [[0], [1], [-1]], w: [-2.8e-17, 0.05, 0.05] };
  expect((await solve({ mpqp, domain: { min: -1, max: 1 } })).law.regions).toHaveLength(3);
});

test.each([
  [{ ...integrator, model: { A: [[2]], B: [[0]] } }, InputError, "model: the plant cannot be stabilised"],
  [{ ...integrator, cost: { Q: 0, R: 1 } }, InputError, "cost.Q: puts no weight on a mode"],
  [{ ...integrator, cost: { Q: 1, R: 1, P: "lyapunov" } }, InputError, "cost.P: lyapunov needs a stable plant"],
  [{ ...integrator, domain: { min: 0 } }, InputError, "domain: the feasible set is unbounded"],
  [
    {
      mpqp: { H: [[1]] },
      domain: {
        A: [
          [1, 1],
          [-1, -1],
        ],
        b: 0,
      },
    },
    InputError,
    "domain: has no interior",
  ],
  [limited(integrator, { x: { min: 100 } }), InfeasibleError, "infeasible at every point"],
  [limited(integrator, { x: { min: 12 } }), InfeasibleError, "no interior"],
  [limited(integrator, { u: { A: [[1], [-1]], b: [0, -1] } }), InfeasibleError, "constraints.u is an empty set"],
  [limited(integrator, { u: { min: 1 }, terminal: "invariant" }), InfeasibleError, "the origin is outside"],
])("refusal %#", async (problem, kind, message) => {
  const error = await solve(problem).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(kind);
  expect(error.message).toContain(message);
});
