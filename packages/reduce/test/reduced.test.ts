// Reduced controllers, through their exported modules, against online MPC and against the regions.

import { evaluate, simulate } from "@polylaw/controller";
import { Partition } from "@polylaw/geometry";
import { solve } from "@polylaw/mpc";
import { entrywise, InfeasibleError, seededRandom } from "@polylaw/numerics";
import { load } from "@polylaw/runtime";
import { verify } from "@polylaw/verify";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { expectNear } from "../../../test-support/near.js";
import { onlineMpc } from "../../../test-support/online-mpc.js";
import { polyhedronOf, verticesOf } from "../../../test-support/polyhedra.js";
import { benchmark, doubleIntegrator, example, integrator } from "../../../test-support/problems.js";
import { inUnits, problemsWithUnits } from "../../../test-support/random-problems.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { statesIn } from "../../../test-support/runs.js";
import { certify, reduce, toWasm } from "../src/index.js";

const METHODS = ["merge", "clip", "lifting", "online"];
const centresOf = ({ law: { regions } }) => new Partition(regions, regions[0].A[0].length).innerPoints();

async function reduced(given, options) {
  let report = {};
  const controller = await reduce(given, { certify: false, ...options, onReport: (own) => (report = own) });
  return { controller, ...report.chosen };
}

/** In each region, near each corner, and as far again beyond it. */
function statesOf(exact) {
  return centresOf(exact).flatMap((centre, k) => [
    centre,
    ...verticesOf(exact.law.regions[k])
      .slice(0, 6)
      .flatMap((corner) => [0.9999, 1.37].map((way) => centre.map((entry, j) => entry + way * (corner[j] - entry)))),
  ]);
}

async function expectSameLaw(exact, small, options) {
  const states = statesOf(exact);
  const [law, wanted] = [await load(await toWasm(small, options)), evaluate(exact, states)];
  const inside = states.filter((_, k) => wanted[k]);
  expectNear(
    inside.map(law.evaluate),
    wanted.filter(Boolean).map(({ u }) => u),
    1e-7,
  );
  if (options?.domainCheck !== false) expect(states.filter((x) => law.evaluate(x))).toEqual(inside);
}

describe.each([
  ["double-integrator", doubleIntegrator, METHODS],
  ["the same in odd units", benchmark("double-integrator-units"), METHODS],
  ["regions that do not share whole facets", benchmark("facet-mismatch"), ["merge", "lifting", "online"]],
  ["state limits", benchmark("siso-state-limit"), METHODS],
  ["two inputs", example("tracking"), METHODS],
  ["an infinity norm", example("infinity-norm"), ["merge", "clip", "lifting"]],
  ["a hybrid plant", example("hybrid"), ["merge", "clip", "lifting"]],
  ["a domain in several parts", { ...integrator, horizon: 3, timeVarying: true }, ["merge", "clip", "lifting"]],
  ["a raw program", example("nearest-point"), METHODS],
  ["an observer", example("offset-free"), METHODS],
  [
    "an input that is zero but for rounding",
    {
      model: {
        A: [
          [0, 0],
          [0, -1],
        ],
        B: [
          [0, 0],
          [0, -1],
        ],
      },
      cost: { Q: [5e-7, 2e6], R: 1e4, P: "zero" },
      horizon: 2,
      constraints: { u: { min: -5e-4, max: 5e-4 } },
      domain: { min: [-2000, -0.002], max: [2000, 0.002] },
    },
    METHODS,
  ],
  ["no active limit", { ...integrator, constraints: {} }, ["merge", "lifting", "online"]],
  ["an input that is always saturated", { ...integrator, domain: { min: 5, max: 9 } }, METHODS],
])("with %s", async (_, problem, methods) => {
  const exact = await solve(problem);

  test.each(methods)("%s changes neither the law, its domain nor its cost", async (method) => {
    const { controller } = await reduced(exact, { method });
    const stored = JSON.parse(JSON.stringify(controller));
    await expectSameLaw(exact, stored);
    await expectSameLaw(exact, stored, { domainCheck: false });
    const answers = [stored, exact].map((own) => evaluate(own, centresOf(exact).slice(0, 40)).map(Object.values));
    expectNear(answers[0], answers[1], 1e-7);
  });

  test("the regions need no domain check, and any other method says why it does not apply", async () => {
    await expectSameLaw(exact, exact, { domainCheck: false });
    for (const method of METHODS.filter((name) => !methods.includes(name)))
      await expect(reduce(exact, { method })).rejects.toThrow(`${method} does not apply: `);
  });
});

test.each(METHODS)("on random plants, the module of %s gives the input of online MPC", async (method) => {
  let count = 0;
  await fc.assert(
    fc.asyncProperty(problemsWithUnits, async ({ problem, units }) => {
      fc.pre(method !== "lifting" || problem.model.A.length < 3);
      const exact = await solve(inUnits(problem, units), { maxRegions: 150, onWarning() {} }).catch(() => null);
      fc.pre(!!exact);
      const small = await reduce(exact, { method, certify: false }).catch((error) => error);
      if (method === "clip" && small instanceof InfeasibleError) return;
      if (small instanceof Error) throw small;
      count++;
      const [online, law] = [onlineMpc(problem), await load(await toWasm(small))];
      const inner = centresOf(exact).map((centre) => centre.map((entry, j) => entry / units.x[j]));
      for (const x of [
        ...inner.slice(0, 15),
        ...statesIn(
          units.x.map(() => 4),
          15,
          seededRandom(1),
        ),
      ]) {
        const state = entrywise(x, units.x);
        const [u, reference] = [law.evaluate(state), online(x)];
        expect(!u).toBe(!evaluate(exact, [state])[0]);
        if (u && reference)
          expectNear(
            u.map((entry, i) => entry / units.u[i]),
            reference.u,
            1e-6,
          );
      }
    }),
    few(1 / 2),
  );
  expect(count).toBeGreaterThan(10);
});

describe("the double integrator", async () => {
  const { certified: exact } = await certify(await solve(doubleIntegrator));

  test("its lifting has the paper's 73 pieces, and takes at most 5,200 bytes", async () => {
    const { controller, figures, bytes } = await reduced(exact, { method: "lifting" });
    expect(figures).toEqual({ pieces: 73, liftable: true, planesExtended: 0, hullFacets: 0 });
    expect([(await toWasm(controller)).length, bytes <= 5200]).toEqual([bytes, true]);
    expect((await toWasm(controller, { domainCheck: false })).length).toBeLessThan(bytes - 500);
  });

  test.each([
    [{ method: "lifting", program: "qp" }, "lifting + clip"],
    [{ method: "lifting", evaluator: "hull" }, "lifting + hull"],
    [{ method: "clip", recover: "clipping" }, "merge + clip"],
    [{ method: "clip", recover: "separator" }, "merge + clip + separator"],
  ])("%o is exact too", async (options, steps) => {
    const found = await reduced(exact, options);
    expect(found.steps).toBe(steps);
    await expectSameLaw(exact, found.controller);
  });

  test("the hull's pieces need no clipping", async () => {
    const { controller } = await reduced(exact, { method: "lifting", evaluator: "hull" });
    for (const x of centresOf(exact)) {
      const heightOf = ({ q, r }) => q[0] * x[0] + q[1] * x[1] + r;
      const { F, g } = controller.law.blocks[0].pieces.reduce((a, b) => (heightOf(b) > heightOf(a) ? b : a));
      expectNear(F[0][0] * x[0] + F[0][1] * x[1] + g[0], evaluate(exact, [x])[0].u[0]);
    }
  });

  describe.each(METHODS)("by %s", async (method) => {
    const small = await reduce(exact, { method });

    test("it keeps its proof, or gains one, and runs the same loop", async () => {
      const { certificate, ...bare } = JSON.parse(JSON.stringify(small));
      expect(certificate).toEqual(exact.certificate);
      expect(await verify(small)).toMatchObject({ outcome: "proven", partial: false });
      expect((await certify(bare)).certified).toEqual({ ...bare, certificate });
      expectNear(...[small, exact].map((own) => simulate(own, { from: [-20, 3], steps: 20 }).states), 1e-8);
    });

    test("a state outside only by rounding counts as inside", async () => {
      const law = await load(await toWasm(small));
      for (const corner of verticesOf(exact.feasibleSet)) {
        const [near, far] = [1e-9, 1e-6].map((share) => law.evaluate(corner.map((entry) => entry * (1 + share))));
        expectNear([near, far], [evaluate(exact, [corner])[0].u, null], 1e-5);
      }
    });

    test.each([true, false])("with domainCheck %s, what is no state gives -1 and a safe input", async (domainCheck) => {
      const wasm = await toWasm(small, { domainCheck });
      for (const x of [NaN, Infinity, -Infinity, 1e308])
        for (const state of [
          [x, 0],
          [0, x],
          [x, -x],
        ])
          expect(rawCall(wasm, state)).toEqual({ status: -1, u: [0] });
      expect(Math.abs(rawCall(wasm, [1e9, -1e3]).u[0])).toBeLessThanOrEqual(2);
    });
  });
});

test.each([
  [2, 7],
  [3, 15],
  [4, 25],
  [5, 39],
  [6, 57],
])(
  "at horizon %d, the constrained LQR merges into at most Bemporad's %d regions, which tile its domain",
  async (horizon, most) => {
    const { controller } = await reduced({ ...benchmark("constrained-lqr"), horizon }, { method: "merge" });
    const { regions } = controller.law;
    expect(regions.length).toBeLessThanOrEqual(most);
    const volume = regions.reduce((sum, region) => sum + polyhedronOf(region).volume(), 0);
    expectNear(volume / polyhedronOf(controller.feasibleSet).volume(), 1, 1e-8);
  },
);

test("the quadruple tank's inputs are lifted apart, in 19 and 41 pieces", async () => {
  const exact = await solve(example("quadruple-tank"));
  const { controller } = await reduced(exact, { method: "lifting" });
  expect(controller.law.blocks.map(({ pieces }) => pieces.length)).toEqual([19, 41]);
  await expectSameLaw(exact, controller);
});

test("a partition with no lifting is refined, or else the limit is named", async () => {
  const { figures } = await reduced(benchmark("facet-mismatch"), { method: "lifting" });
  expect(figures).toMatchObject({ liftable: false, planesExtended: 4 });
  await expect(reduce(benchmark("ball-on-plate"), { method: "lifting" })).rejects.toThrow(
    "refinement would pass the limit",
  );
});

describe("an online law", () => {
  test("needs no regions, and still gives the optimal cost", async () => {
    const [exact, small] = [
      await solve(doubleIntegrator),
      await reduce(doubleIntegrator, { method: "online", maxRegions: 5 }),
    ];
    expect(small.optimum).toBeUndefined();
    await expectSameLaw(exact, small);
    expectNear(...[small, exact].map((own) => evaluate(own, [[-20, 3]])[0].value), 1e-9);
    expect(await verify(small)).toMatchObject({ outcome: "proven", claim: "converges", checked: "exact" });
  });

  test("stops at its limit of iterations, with -1 and a safe input", async () => {
    const { controller } = await reduced(doubleIntegrator, { method: "online" });
    const { status: needed } = rawCall(await toWasm(controller), [-30, 3]);
    const under = async (iterations) =>
      rawCall(await toWasm({ ...controller, law: { ...controller.law, iterations } }), [-30, 3]);
    expect([(await under(needed)).status, await under(needed - 1)]).toEqual([needed, { status: -1, u: [0] }]);
    expect(needed).toBeGreaterThan(2);
  });
});
