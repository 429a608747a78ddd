import { evaluate } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { solve } from "@polylaw/mpc";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { apply, dot } from "../../../test-support/arithmetic.js";
import { changed, outcomeOf } from "../../../test-support/changes.js";
import { domainOf, expectSound, provenCorners, reduced } from "../../../test-support/closed-loop.js";
import { runC } from "../../../test-support/devices.js";
import { doubleIntegrator, example } from "../../../test-support/problems.js";
import { plants, regulating } from "../../../test-support/random-problems.js";
import { imported, rawCall } from "../../../test-support/raw-call.js";
import { scratch } from "../../../test-support/scratch.js";
import { toC, toJs, toWasm } from "../src/index.js";

const method = "interpolate";
const exact = await solve(doubleIntegrator);
const laws = {};
for (const scheme of ["cost", "weight", "memory", "outer"]) laws[scheme] = await reduced(exact, { method, scheme });
const law = laws.cost.controller;
const gauge = (rows, x) => Math.max(...apply(rows, x));

test("the paper's largest contractive set has 14 facets and an area of 114.98", async () => {
  const problem = example("interpolation");
  const result = await reduced(problem, { method, rate: 0.98, scheme: "memory" });
  const { outer } = result.controller.law;
  const area = Polyhedron.fromConstraints({ A: outer, b: outer.map(() => 1) }).volume();
  expect([outer.length, area]).toEqual([14, expect.closeTo(114.98, 2)]);
  await expectSound(await solve(problem), result, { share: 0.9, distance: 1e-6 });
});

test.each(Object.keys(laws))("the scheme %s is safe, and converges", async (scheme) => {
  await expectSound(exact, laws[scheme], { share: 0.8, distance: 0.01 });
});

test("the scheme cost takes the allowed input nearest the LQR's, as a search along all inputs finds", () => {
  const { outer, inner, K, rate } = law.law;
  const { A, B } = doubleIntegrator.model;
  const inputs = Array.from({ length: 2001 }, (_, k) => k / 500 - 2);
  const states = domainOf(exact, 200).states.filter((x) => gauge(outer, x) < 1 && gauge(inner, x) > 1);
  for (const x of states) {
    const weight = (gauge(inner, x) - 1) / (gauge(inner, x) - gauge(outer, x));
    const allowed = inputs.filter((u) => {
      const next = apply(A, x).map((entry, i) => entry + B[i][0] * u);
      return weight * gauge(outer, next) + (1 - weight) * gauge(inner, next) <= rate;
    });
    const nearest = Math.min(Math.max(dot(K[0], x), allowed[0]), allowed.at(-1));
    expect(Math.abs(evaluate(law, [x])[0].u[0] - nearest)).toBeLessThan(0.002);
  }
  expect(states.length).toBeGreaterThan(20);
});

test("with two inputs it solves a QP, and is safe", async () => {
  const optimum = await solve(
    regulating(
      {
        A: [
          [1.1, 0.5],
          [-0.2, 1],
        ],
        B: [
          [0.3, 0.1],
          [0, 0.4],
        ],
        R: 1,
      },
      4,
    ),
  );
  await expectSound(optimum, await reduced(optimum, { method }), { share: 0.5, distance: 0.01 });
});

test("on random plants, the module is safe, and with one input takes no more iterations than there are facets", async () => {
  await fc.assert(
    fc.asyncProperty(plants, fc.constantFrom(undefined, "outer", "memory"), async (plant, scheme) => {
      const optimum = await solve(regulating(plant, 4));
      const result = await reduced(optimum, { method, scheme });
      await expectSound(optimum, result, { share: 0.5, distance: 0.1 });
      const [{ outer, inner }, wasm] = [result.controller.law, await toWasm(result.controller)];
      const iterations = provenCorners(result.controller).map(
        (x) => rawCall(wasm, scheme === "memory" ? [...x, 1] : x).status,
      );
      expect(Math.max(...iterations)).toBeLessThanOrEqual(
        (scheme === "memory" ? 17 : 1) * (outer.length + inner.length + 3),
      );
    }),
    few(0.1),
  );
});

describe.each(["cost", "memory"])("the scheme %s", (scheme) => {
  const own = laws[scheme].controller;

  test.each([
    ["f64", 1e-12],
    ["f32", 0.01],
  ])("in %s is the same as wasm, C and JavaScript", async (precision, error) => {
    const memory = scheme === "memory" ? [1] : [];
    const states = [...domainOf(exact, 300).states, [NaN, 0], [1e30, 1]].map((x) => [...x, ...memory]);
    const [wasm, c, js] = [
      await toWasm(own, { precision }),
      await toC(own, { precision, name: "law" }),
      await toJs(own, { precision }),
    ];
    const inJs = states.map((await imported(js)).call);
    const wanted = [
      ...evaluate(
        own,
        states.slice(0, -1).filter((x) => x.every(Number.isFinite)),
      ),
      null,
      null,
    ];
    for (const answers of [states.map((x) => rawCall(wasm, x)), runC("host", scratch()(), c, states), inJs])
      expect(
        answers.filter(({ status, u }, k) =>
          wanted[k] ? status < 0 || !(Math.abs(u[0] - wanted[k].u[0]) <= error) : status !== -1,
        ),
      ).toEqual([]);
  });
});

test("fixed point is refused", async () => {
  await expect(toWasm(law, { precision: "fixed" })).rejects.toThrow("needs floating point");
});

const scale = (rows, factor) => rows.map((row) => row.map((entry) => factor * entry));

test.each([
  ["nothing changed", "proven", () => {}],
  ["a larger outer polytope", "unknown", ({ law }) => (law.outer = scale(law.outer, 0.7))],
  ["a larger inner polytope", "refuted", ({ law }) => (law.inner = scale(law.inner, 0.5))],
  ["its gain turned round", "refuted", ({ law }) => (law.K = scale(law.K, -1))],
  ["no way to leave that gain", "unknown", ({ law }) => (law.T = [[0]])],
  ["a rate that no input meets", "refuted", ({ law }) => (law.rate = 0.5)],
  ["a rate below the law's", "unknown", ({ certificate }) => (certificate.rate = 0.5)],
  ["the sets between left out", "unknown", ({ certificate }) => (certificate.function.weights = [1, 0])],
  ["no last set", "unknown", ({ certificate }) => certificate.function.weights.pop()],
  ["a weaker input", "refuted", ({ problem }) => (problem.constraints.u.b = [1, 1])],
  ["another plant", "refuted", ({ problem }) => (problem.model.A[1][1] = 1.5)],
  ["an open outer polytope", "refused", ({ law }) => law.outer.splice(1)],
  ["an unknown scheme", "refused", ({ law }) => (law.scheme = "best")],
  ["a claim to be exact", "refused", ({ reduction }) => (reduction.exact = true)],
])("a file with %s is %s", async (_, outcome, change) => {
  expect(await outcomeOf(changed(law, change))).toBe(outcome);
});
