// The default choice of a form, and the forecasts on which it rests.
import { solve } from "@polylaw/mpc";
import fc from "fast-check";
import { expect, test } from "vitest";
import { doubleIntegrator, example } from "../../../test-support/problems.js";
import { forecastsOf } from "../src/forecast.js";
import { reduceFully } from "../src/index.js";
import { balanced, explicitIfItFits, MOST_BYTES, preferred, smallest } from "../src/preference.js";
import { selectByDefault } from "../src/select-default.js";

const measures = (isOnline) =>
  fc.record({
    isOnline: fc.constant(isOnline),
    bytes: fc.noBias(fc.integer({ min: 500, max: 150_000 })),
    operations: fc.noBias(fc.integer({ min: 10, max: 50_000 })),
  });
const fields = fc.tuple(fc.array(measures(false), { maxLength: 4 }), measures(true), fc.nat(4));

test.each([balanced, explicitIfItFits, smallest])(
  "%o takes no form that is beaten twice, or too large if one fits",
  (preference) =>
    fc.assert(
      fc.property(fields, ([explicit, online, place]) => {
        const forms = explicit.toSpliced(place, 0, online);
        const { bytes, operations } = preferred(forms, preference);
        expect(forms.filter((own) => own.bytes < bytes && own.operations < operations)).toEqual([]);
        expect(bytes).toBeLessThanOrEqual(Math.max(MOST_BYTES, Math.min(...forms.map((own) => own.bytes))));
      }),
      { numRuns: 1000 },
    ),
);

test.each([
  ["the double integrator", { ...doubleIntegrator, horizon: 5 }],
  ["tracking", example("tracking")],
  ["offset-free", example("offset-free")],
])("on %s, no form is under its forecast, or beats the one that is chosen", async (_, problem) => {
  const optimum = await solve(problem);
  const { tried } = await reduceFully(optimum, { budget: "1MB", certify: false });
  const { form } = await selectByDefault({ problem: optimum.problem, optimum }, {});
  const forecasts = forecastsOf(optimum, {});
  const made = tried.filter((own) => "bytes" in own);
  expect(made.length).toBeGreaterThan(3);
  for (const { method, bytes, operations } of made) {
    const least = forecasts[method] ?? forecasts.regions;
    expect([method, bytes >= least.bytes, operations >= least.operations]).toEqual([method, true, true]);
    expect([method, bytes < form.wasm.length && operations < form.operations]).toEqual([method, false]);
  }
});

test("the online form of a heavy slack weight is compared with the regions at every state", async () => {
  const problem = {
    model: {
      A: [
        [1, 0.1],
        [0, 1],
      ],
      B: [[0.005], [0.1]],
    },
    cost: { Q: 0.001, R: 0.001 },
    horizon: 4,
    constraints: { u: { min: -1, max: 1 }, x: { min: -1, max: 1, soft: 1e8 } },
    domain: { min: -20, max: 20 },
  };
  expect((await reduceFully(problem, { method: "online", certify: false })).compared).toBe(true);
});
