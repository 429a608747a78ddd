import { build, verify } from "@polylaw/cli";
import fc from "fast-check";
import { describe, expect, it } from "vitest";

const entry = fc.integer({ min: -100, max: 100 }).map((value) => value / 100);
const plantOf = (states) =>
  fc.record({
    A: fc.array(fc.array(entry, { minLength: states, maxLength: states }), { minLength: states, maxLength: states }),
    B: fc.array(entry, { minLength: states, maxLength: states }),
    R: fc.constantFrom(0.1, 1, 10),
    horizon: fc.integer({ min: 2, max: 5 }),
  });

describe("a loop with a terminal set", () => {
  it.each([
    [2, 20],
    [3, 6],
  ])("is checked exactly on its whole domain, with %i states", async (states, numRuns) => {
    const property = fc.asyncProperty(fc.noBias(plantOf(states)), async ({ A, B, R, horizon }) => {
      const model = {
        A: A.map((row, i) => row.map((value, j) => 0.5 * value + 0.8 * Number(i === j))),
        B: B.map((value) => [value]),
      };
      const constraints = { u: { min: -1, max: 1 }, x: { min: -5, max: 5 }, terminal: "invariant" };
      const { controller } = await build({ model, cost: { Q: 1, R }, horizon, constraints }, { form: "explicit" });
      const verdict = await verify(JSON.parse(JSON.stringify(controller)));
      expect(verdict).toMatchObject({ outcome: "proven", claim: "converges", checked: "exact", partial: false });
      expect(verdict.excess?.["constraints.x"] ?? 0).toBeLessThan(1e-8);
    });
    await fc.assert(property, { seed: 21, numRuns, endOnFailure: true });
  });
});
