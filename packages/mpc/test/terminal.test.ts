// Terminal costs and sets that are found, and the sets that a loop keeps, against the explicit law's own runs.
import { evaluate, simulate } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { seededRandom, Watch } from "@polylaw/numerics";
import { resolveProblem } from "@polylaw/problem";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few, grid, list, matrix } from "../../../test-support/arbitraries.js";
import { apply, dot, holds } from "../../../test-support/arithmetic.js";
import { benchmark, doubleIntegrator, example } from "../../../test-support/problems.js";
import { statesIn } from "../../../test-support/runs.js";
import { localLaw } from "../../optimum/src/terminal/gains.js";
import { terminalLaw } from "../../optimum/src/terminal/terminal-law.js";
import { computeSet, solve } from "../src/index.js";
import { normCost } from "../src/norm-cost.js";

const sample = (sizes, count = 300) => statesIn(sizes, count, seededRandom(3));
const weigh = (norm, M, x) =>
  norm === 2
    ? dot(apply(M, x), x)
    : norm === 1
      ? apply(M, x).reduce((sum, entry) => sum + Math.abs(entry), 0)
      : Math.max(...apply(M, x).map(Math.abs));

/** From each feasible state the next is feasible too, and the cost falls by the stage cost. */
function expectStabilising(controller, sizes) {
  const inside = sample(sizes).filter((x) => evaluate(controller, [x])[0]);
  expect(inside.length).toBeGreaterThan(50);
  for (const from of inside) {
    const { states, cost } = simulate(controller, { from, steps: 1 });
    const [now, next] = evaluate(controller, states);
    expect(next.value).toBeLessThanOrEqual((now.value - cost) * (1 + 1e-7) + 1e-12);
  }
}

describe.each([1, 2, "inf"])("in the %s-norm", (norm) => {
  const auto = (problem) => ({ ...problem, cost: { Q: 1, R: 1, norm, P: "auto" }, horizon: 2 });

  test.each([
    ["a linear plant", doubleIntegrator, [8, 4]],
    ["a plant that jumps at the origin", example("hybrid-auto"), [10, 10]],
    [
      "a plant with an affine mode",
      {
        ...example("hybrid-quadratic"),
        constraints: { ...example("hybrid-quadratic").constraints, terminal: "invariant" },
      },
      [0.9, 1],
    ],
  ])("auto and invariant make the loop of %s stable", async (_, problem, sizes) => {
    expectStabilising(await solve(auto(problem)), sizes);
  });

  test("on random plants, the weight falls by the stage cost in every mode", async () => {
    const plants = fc
      .tuple(fc.constantFrom(1, 2, 2, 3), fc.constantFrom(1, 2))
      .chain(([n, count]) => list(count, fc.record({ A: matrix(n, n, grid(1, 97)), B: matrix(n, 1, grid(1, 97)) })));
    let found = 0;
    await fc.assert(
      fc.asyncProperty(plants, async (given) => {
        const problem = resolveProblem(auto({ model: { modes: given.map((plant) => ({ ...plant, region: {} })) } }));
        const { modes } = problem.model;
        const law = await terminalLaw(problem, modes, Watch.over(), normCost).catch((error) =>
          error.name === "InfeasibleError" ? null : Promise.reject(error),
        );
        if (!law) return;
        found++;
        for (const [j, { A, B }] of modes.entries()) {
          for (const x of sample(
            A.map(() => 1),
            60,
          )) {
            const u = apply(law.gains[j], x);
            const next = apply(A, x).map((entry, i) => entry + dot(B[i], u));
            const left =
              weigh(norm, law.weights[j] ?? law.weights[0], x) -
              weigh(norm, problem.cost.Q, x) -
              weigh(norm, problem.cost.R, u);
            for (const P of law.weights) expect(weigh(norm, P, next)).toBeLessThanOrEqual(left);
          }
        }
      }),
      few(1 / 2),
    );
    expect(found).toBeGreaterThan(15);
  });
});

test("where no one weight serves, each mode gets its own", async () => {
  // With no input to help, these have no common quadratic function.
  const modes = [
    [
      [-0.7, 0.1],
      [-0.5, -0.9],
    ],
    [
      [0.5, 0.9],
      [-0.5, -0.1],
    ],
  ].map((A, k) => ({ A, B: [[0], [0]], region: { A: [[k ? 1 : -1, 0]], b: [0] } }));
  const { weights } = await localLaw(
    modes,
    [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    Watch.over(),
  );
  expect(weights.length).toBe(2);
  const controller = await solve({
    ...example("hybrid-auto"),
    model: { modes },
    cost: { Q: 1, R: 1, P: "auto" },
    horizon: 1,
  });
  expect(controller.problem.cost.P).toBe("auto");
  expectStabilising(controller, [10, 10]);
});

test("the printed weight and gains of Lazar's three-state plant meet the inequality, and so do ours", async () => {
  const printed = resolveProblem(benchmark("hybrid-3d"));
  const {
    model: { modes },
    cost: { Q, R, P },
  } = printed;
  const gains = [
    [0.4699, 0.175, 0.1591],
    [0.4039, 0.4239, 1.1529],
    [-0.7742, -0.1436, -0.1603],
    [-0.08, -0.0405, -0.2867],
  ].map((row) => [row]);
  const ours = await terminalLaw({ ...printed, cost: { ...printed.cost, P: "auto" } }, modes, Watch.over(), normCost);
  for (const [weight, K] of [
    [P, gains],
    [ours.weights[0], ours.gains],
  ]) {
    for (const x of sample([1, 1, 1], 2000)) {
      const j = modes.findIndex(({ region }) => holds(region, x));
      const u = apply(K[j], x);
      const next = apply(modes[j].A, x).map((entry, i) => entry + dot(modes[j].B[i], u));
      expect(weigh("inf", weight, next) + weigh("inf", Q, x) + weigh("inf", R, u)).toBeLessThanOrEqual(
        weigh("inf", weight, x),
      );
    }
  }
});

test("auto says why it cannot be had", async () => {
  const hybrid = example("hybrid-auto");
  const withModes = (change) =>
    solve({ ...hybrid, model: { modes: hybrid.model.modes.map((mode) => ({ ...mode, ...change })) } });
  await expect(withModes({ f: [0, 1] })).rejects.toThrow(
    "cost.P: auto needs the origin to lie in some mode, and f to be zero",
  );
  await expect(
    withModes({
      A: [
        [2, 0],
        [0, 1],
      ],
    }),
  ).rejects.toThrow("no gains were found");
});

describe("a closed-loop set", () => {
  test.each([
    ["the paper's example", example("closed-loop-set"), 4000, [25, 25]],
    ["a low level of it", example("closed-loop-set"), 100, [4, 4]],
    ["a loop with a terminal set", doubleIntegrator, 800, [15, 6]],
    ["a level past the feasible set", { ...doubleIntegrator, horizon: 3 }, 1e5, [20, 8]],
    [
      "a loop that ends at the origin",
      { ...doubleIntegrator, horizon: 5, constraints: { u: { min: -2, max: 2 }, terminal: "origin" } },
      60,
      [4, 2],
    ],
  ])("for %s lies between the two level sets, and is kept", async (_, problem, level, sizes) => {
    const [
      controller,
      {
        pieces: [set],
      },
    ] = [await solve(problem), await computeSet("closed-loop", problem, { level })];
    const { vertices } = Polyhedron.fromConstraints(set).generators();
    for (const x of [...vertices, ...sample(sizes, 1000)]) {
      const value = evaluate(controller, [x])[0]?.value ?? Infinity;
      expect(
        holds(set, x, 1e-7) ? value - weigh(2, controller.problem.cost.Q, x) <= level * (1 + 1e-7) : value > level,
      ).toBe(true);
      if (holds(set, x, 1e-7))
        expect(holds(set, simulate(controller, { from: x, steps: 1 }).states[1], 1e-7)).toBe(true);
    }
  });

  test("is refused where the loop leaves it", async () => {
    const unstable = {
      model: { A: [[2]], B: [[1]] },
      cost: { Q: 1, R: 1 },
      horizon: 1,
      constraints: { u: { min: -1, max: 1 } },
    };
    await expect(computeSet("closed-loop", unstable, { level: 100 })).rejects.toThrow(
      "the loop leaves the polytope, from the state",
    );
    await expect(computeSet("closed-loop", example("hybrid"), { level: 1 })).rejects.toThrow("needs a linear plant");
    await expect(computeSet("closed-loop", unstable)).rejects.toThrow("level: must be given");
  });
});
