// Closed loops: what is proven of them, against runs that are worked out here.

import { evaluate, simulate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { seededRandom } from "@polylaw/numerics";
import { certify } from "@polylaw/reduce";
import { verify } from "@polylaw/verify";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { benchmark, doubleIntegrator, example } from "../../../test-support/problems.js";
import { inUnits, problemsWithUnits } from "../../../test-support/random-problems.js";
import { expectNoFalsehood, pieceValue, statesIn } from "../../../test-support/runs.js";

const WHOLE = { outcome: "proven", claim: "converges", partial: false, share: 1 };
const attempt = async (problem, options) => certify(await solve(problem), options);
const sample = (sizes, count = 600) => statesIn(sizes, count, seededRandom(2));

test.each([
  ["double-integrator", doubleIntegrator],
  ["the same in odd units", benchmark("double-integrator-units")],
  ["asymmetric-input", example("asymmetric-input")],
  ["pendulum", example("pendulum")],
  ["an infinity norm", example("infinity-norm")],
  ["a hybrid plant", example("hybrid")],
  ["a rate limit", example("rate-limit")],
  ["a cost that sees only the position", { ...doubleIntegrator, cost: { Q: [1, 0], R: 1 }, horizon: 5 }],
])("%s is proven on its whole domain, by its cost", async (_, problem) => {
  const found = await attempt(problem);
  expect(found).toMatchObject({ ...WHOLE, method: "value" });
  expect(await verify(JSON.parse(JSON.stringify(found.certified)))).toMatchObject({ ...WHOLE, checked: found.checked });
});

test.each(["quadratic", "piecewise-quadratic", "piecewise-affine"])("%s proves a loop as well", async (method) => {
  const { certified, share } = await attempt(benchmark("siso"), { method });
  expect(share).toBeGreaterThan(0.9);
  expectNoFalsehood(certified, sample([10, 10]));
});

test("a loop that can leave its domain gives a state that does, and is proven on just the part that stays", async () => {
  const found = await attempt(benchmark("siso-state-limit"));
  expect(found).toMatchObject({ outcome: "proven", claim: "converges", partial: true });
  expect(simulate(found.certified, { from: found.escape.state, steps: 2 })).toMatchObject({
    leftDomain: true,
    inputs: { length: 1 },
  });
  const states = sample([10, 10]);
  const stays = states.map(
    (from) => !!evaluate(found.certified, [from])[0] && !simulate(found.certified, { from, steps: 60 }).leftDomain,
  );
  expect(states.map((x) => pieceValue(found.certified.certificate.function.pieces, x) !== null)).toEqual(stays);
  expect(found.certified.certificate.bound).toBeUndefined();
});

test("where the cost grows across a mode boundary, it proves nothing, and another function proves a part", async () => {
  const found = await attempt(benchmark("hybrid-3d"));
  expect(found).toMatchObject({ outcome: "proven", partial: true, method: "piecewise-affine" });
  expect(found.share).toBeGreaterThan(0.4);
  expect(found.attempts[0]).toEqual({
    method: "value",
    reason: expect.stringContaining("the Lyapunov function does not decrease"),
  });
  const { function: V, bound = Infinity, rate } = found.certified.certificate;
  const inside = sample([2, 2, 2]).filter((x) => (pieceValue(V.pieces, x) ?? Number.NaN) <= bound);
  expect(inside.length).toBeGreaterThan(100);
  for (const from of inside) {
    const { states, violations } = simulate(found.certified, { from, steps: 2 });
    expect(violations).toEqual([]);
    const [first, second, third] = states.map((x) => pieceValue(V.pieces, x, 1e-12));
    expect([second <= rate * first, third <= rate * second + 1e-12]).toEqual([true, true]);
  }
}, 400_000);

test("a law whose regions overlap is proven by its least cost", async () => {
  const { certified, partial } = await attempt(example("hybrid-quadratic"));
  const { rate, bound } = certified.certificate;
  const inside = sample([4, 2]).filter((x) => evaluate(certified, [x])[0]?.value <= bound);
  expect([partial, inside.length > 200]).toEqual([true, true]);
  for (const from of inside) {
    const [now, next] = evaluate(certified, simulate(certified, { from, steps: 1 }).states);
    expect(next.value).toBeLessThanOrEqual(rate * now.value);
  }
});

describe("weaker claims", () => {
  test("a disturbed loop ends within its target", async () => {
    const problem = {
      ...doubleIntegrator,
      horizon: 3,
      disturbance: { min: -0.02, max: 0.02 },
      constraints: { u: { min: -2, max: 2 }, x: { min: -5, max: 5 } },
    };
    const { certified, claim } = await attempt(problem);
    expect(claim).toBe("ends-within");
    const { b } = certified.certificate.target;
    expect(Math.max(...b)).toBeLessThan(1.5);
    for (const disturbance of [
      [0.02, 0.02],
      [-0.02, 0.02],
    ]) {
      const [x, y] = simulate(certified, { from: [2, -1], steps: 100, disturbance }).states.at(-1);
      expect([x < b[0], y < b[1], -x < b[2], -y < b[3]]).toEqual([true, true, true, true]);
    }
  });

  test("a tracking loop keeps its region and its limits", async () => {
    const { certified, claim, share } = await attempt(example("tracking"), { method: "invariant-set" });
    expect([claim, share > 0.99]).toEqual(["stays", true]);
    const inside = sample([2, 2, 1, 1, 1, 1], 100).filter((z) => pieceValue(certified.certificate.region, z) !== null);
    expect(inside.length).toBeGreaterThan(0);
    for (const z of inside) {
      const run = simulate(certified, {
        from: z.slice(0, 2),
        previous: z.slice(2, 4),
        reference: z.slice(4),
        steps: 30,
      });
      expect([run.leftDomain, run.violations]).toEqual([false, []]);
    }
  });
});

const VARIABLE_BOUND = { constraints: { u: { min: 0, max: "parameter" } }, domain: { min: 0, max: 2 } };

test.each([
  ["an unstable loop", benchmark("ball-on-plate"), "eigenvalue of modulus 1.06658"],
  ["a raw program", example("nearest-point"), "no plant"],
  ["an observer under a variable bound", { ...example("offset-free"), ...VARIABLE_BOUND }, "observer"],
  ["a step below the tolerance", example("fast-sampling"), "tolerance would blur"],
])("%s is not proven, with the reason", async (_, problem, reason) => {
  expect(await attempt(problem)).toMatchObject({ outcome: "unknown", reason: expect.stringContaining(reason) });
});

test("on random plants, no step contradicts a proof, and the cost's proof does not depend on units", async () => {
  let proofs = 0;
  await fc.assert(
    fc.asyncProperty(problemsWithUnits, async ({ problem, units }) => {
      const quiet = { onWarning: () => {} };
      const [plain, odd] = await Promise.all(
        [problem, inUnits(problem, units)].map((own) => solve(own, quiet).catch(() => null)),
      );
      fc.pre(!!plain && !!odd);
      const found = await certify(plain);
      if (found.outcome !== "proven") return;
      proofs++;
      expectNoFalsehood(
        found.certified,
        sample(
          units.x.map(() => 8),
          300,
        ),
      );
      if (found.method === "value" && !found.partial) expect(await certify(odd)).toMatchObject(WHOLE);
    }),
    few(1 / 2),
  );
  expect(proofs).toBeGreaterThan(8);
});
