// The device's solver on random programs, against another solver; and the bound on its iterations, against its own count.
import { printWasm } from "@polylaw/codegen";
import { describeEvaluator } from "@polylaw/controller";
import { identity, seededRandom, Watch } from "@polylaw/numerics";
import { resolveProblem } from "@polylaw/problem";
import fc from "fast-check";
import { expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { apply } from "../../../test-support/arithmetic.js";
import { expectNear } from "../../../test-support/near.js";
import { doubleIntegrator } from "../../../test-support/problems.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { referenceQp } from "../../../test-support/reference-qp.js";
import { statesIn } from "../../../test-support/runs.js";
import { describeFacts, prepareExport, reduce } from "../src/index.js";
import { iterationBoundOf } from "../src/iteration-bound.js";
import { sampleOnline } from "../src/sampled-error.js";

const seeds = fc.noBias(fc.integer({ min: 1, max: 2 ** 30 }));

/** Its inputs are its whole plan, and its two states are within 1. Rows have all lengths, and some face or repeat another. */
function randomController(seed, size, count) {
  const random = seededRandom(seed);
  const draw = () => 2 * random() - 1;
  const H = identity(size);
  const centre = H.map(() => [2 * draw(), 2 * draw(), 0]);
  const [M, D] = [[], []];
  while (M.length < count) {
    const length = 1 + Math.floor(size * Math.sqrt(random()));
    const raw = H.map((_, j) => (j < length ? draw() : 0));
    const slope = [0.3 * draw(), 0.3 * draw(), 0];
    for (const sign of random() < 0.5 ? [1, -1] : random() < 0.2 ? [1, 1] : [1]) {
      const row = raw.map((entry) => (sign * entry) / Math.hypot(...raw));
      const through = (k) => row.reduce((sum, entry, j) => sum + entry * centre[j][k], sign * slope[k]);
      M.push(row);
      D.push([through(0), through(1), 0.1 + 0.4 * random()]);
    }
  }
  const problem = resolveProblem({
    mpqp: { H, F: H.map(() => [0, 0]), G: [H[0]], w: [1], S: [[0, 0]] },
    domain: { min: -1, max: 1 },
  });
  const zero = [0, 0, 0];
  const program = { M, D, C: H, E: H.map(() => zero), Y: [zero, zero, zero] };
  const law = { kind: "online", ...program, domain: problem.domain, inside: [0, 0], pull: 0, iterations: 1000 };
  return { format: "polylaw/controller", version: 1, problem, reduction: { method: "online", exact: true }, law };
}

const moduleOf = async (controller, precision) => printWasm(await describeEvaluator(controller, { precision }));

// Each size has its own kind of loop, and in f32 the largest ends with a correction.
test.each([1, 5, 9, 22])("with %d variables, it finds the optimum, or that there is none", (size) =>
  fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const controller = randomController(seed, size, 3 * size + 2);
      const { M, D, C } = controller.law;
      const modules = [await moduleOf(controller, "f64"), await moduleOf(controller, "f32")];
      for (const x of statesIn([1, 1], 6, seededRandom(seed))) {
        const bounds = apply(D, [...x, 1]);
        const [inner, wanted, outer] = [-1e-3, 0, 1e-3].map((margin) =>
          referenceQp({ H: C, f: C.map(() => 0), G: M, w: bounds.map((bound) => bound + margin) }),
        );
        const answers = modules.map((module) => rawCall(module, x));
        if (!outer) expect(answers.map(({ status }) => status)).toEqual([-1, -1]);
        if (inner) for (const [k, { u }] of answers.entries()) expectNear(u, wanted.z, [1e-8, 3e-4][k]);
      }
    }),
    few(0.1),
  ),
);

test("no state takes more iterations than the bound, and on most programs some state takes as many", async () => {
  const gaps = [];
  await fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const controller = randomController(seed, 3, 8);
      const bound = iterationBoundOf(controller.law, { centre: [0, 0], halfWidth: [1, 1] }, Watch.over({}));
      const module = await moduleOf(controller, "f64");
      gaps.push(bound - Math.max(...statesIn([1, 1], 2000, seededRandom(seed)).map((x) => rawCall(module, x).status)));
      expect(gaps.at(-1)).toBeGreaterThanOrEqual(0);
    }),
    few(0.15),
  );
  expect(gaps.filter((gap) => gap === 0).length).toBeGreaterThan(gaps.length / 2);
});

test("an export says which count is enforced and which is proven, and proves none that is past the limit", async () => {
  const controller = await reduce({ ...doubleIntegrator, horizon: 4 }, { method: "online", certify: false });
  const { iterations: seen } = await sampleOnline(controller, "f64", Watch.over({}));
  const { facts } = await prepareExport(controller);
  expect(facts.iterations).toMatchObject({ enforced: controller.law.iterations, proven: { iterations: seen } });
  expect(facts.iterations.proven.operations).toBeLessThan(facts.operations / 3);
  expect(describeFacts(facts).at(-1)).toMatch(
    /enforced\. .* proven by LPs in floating point, and not by the exact checker$/,
  );

  const short = await prepareExport(
    { ...controller, law: { ...controller.law, iterations: seen - 1 } },
    {},
    { error: facts.error },
  );
  expect(describeFacts(short.facts).at(-1)).toBe(`Iterations: at most ${seen - 1}, enforced. No count is proven`);
});
