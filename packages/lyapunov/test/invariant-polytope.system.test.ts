// One invariant polytope, against runs of the law on the plant's own matrices.
import { readFileSync } from "node:fs";
import { evaluate } from "@polylaw/controller";
import { parseProblem } from "@polylaw/formats";
import { setOfRows, WorkLimit } from "@polylaw/geometry/internal";
import { solve } from "@polylaw/mpc";
import { seededRandom, Watch } from "@polylaw/numerics";
import { normaliseLoop, systemOfController } from "@polylaw/verify/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dot } from "../../../test-support/arithmetic.js";
import { sampled } from "../../../test-support/real-plants.js";
import { certify } from "../src/index.js";
import { invariantPolytope } from "../src/polytopes/invariant.js";

const holds = ({ A, b }, x, slack = 0) => A.every((row, i) => dot(row, x) <= b[i] + slack);

/** Random states of a box that are in a set, each moved out along its ray to the set's edge. */
function edgeStates(set, min, max, count) {
  const random = seededRandom(2);
  const all = Array.from({ length: count }, () => min.map((low, j) => low + (max[j] - low) * random()));
  return all
    .filter((x) => holds(set, x))
    .map((x) => {
      const gauge = Math.max(...set.A.map((row, i) => dot(row, x) / set.b[i]));
      return x.map((entry) => (entry / gauge) * (1 - 1e-9));
    });
}

test("the cruise control, whose maximal invariant set is out of reach, stays in over half of its domain", async () => {
  const controller = await solve(parseProblem(readFileSync("examples/cruise-control.yaml", "utf8")));
  const { claim, checked, share, certified } = await certify(controller);
  expect([claim, checked]).toEqual(["stays", "exact"]);
  const [region] = certified.certificate.region;
  const starts = edgeStates(region, [-15, -15, -4, -3], [60, 15, 3, 2], 1000);
  expect(starts.length).toBeGreaterThan(500);
  expect(share).toBeCloseTo(starts.length / 1000, 1);

  const { A, B } = sampled(controller.problem.model.A, controller.problem.model.B, 0.1);
  for (const [k, { u }] of evaluate(controller, starts).entries()) {
    const next = [...A.map((row, i) => dot(row, starts[k].slice(0, 3)) + dot(B[i], u)), ...u];
    expect(holds(region, next, 1e-8)).toBe(true);
  }
});

test("no push takes a saturated loop out of its polytope", async () => {
  const percent = (low, high) => fc.integer({ min: low, max: high }).map((own) => own / 100);
  const problems = fc.record({ growth: percent(90, 110), R: percent(10, 500), push: percent(0, 5) });
  await fc.assert(
    fc.asyncProperty(problems, async ({ growth, R, push }) => {
      const model = {
        A: [
          [1, 0.5],
          [0, growth],
        ],
        B: [[0.125], [0.5]],
      };
      const constraints = { u: { min: -1, max: 1 } };
      const controller = await solve({
        model,
        cost: { Q: 1, R },
        horizon: 2,
        constraints,
        domain: { min: -5, max: 5 },
      });
      const watch = Watch.over({});
      const loop = normaliseLoop(systemOfController(controller), undefined, new WorkLimit(watch));
      const pushes = [
        [0, push],
        [0, -push],
      ];
      const rows = await invariantPolytope(loop, loop.rowsOf(controller.feasibleSet), pushes, watch);
      const set = setOfRows(rows, loop.frame);
      const starts = edgeStates(set, [-5, -5], [5, 5], 300);
      expect(starts.length).toBeGreaterThan(60);
      for (const [k, { u }] of evaluate(controller, starts).entries())
        for (const w of pushes) {
          const next = model.A.map((row, i) => dot(row, starts[k]) + dot(model.B[i], u) + w[i]);
          expect(holds(set, next, 1e-7)).toBe(true);
        }
    }),
    { numRuns: 10 },
  );
});
