// A valid file is changed, and the checker must reject each change that makes its claim false.
import { seededRandom } from "@polylaw/numerics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { holds } from "../../../test-support/arithmetic.js";
import { changed, numbersIn, outcomeOf, parentAt } from "../../../test-support/changes.js";
import { benchmark, doubleIntegrator, example, system } from "../../../test-support/problems.js";
import { falsehoodAt, statesIn } from "../../../test-support/runs.js";
import { scratch } from "../../../test-support/scratch.js";
import { certify, solve, verify } from "../src/index.js";
import { polylaw } from "./support/command-line.js";

const proven = async (given, options) => (await certify(given.system ? given : await solve(given), options)).certified;

const valid = await proven({ ...doubleIntegrator, horizon: 4 });
const central = (sets) => sets.find((set) => holds(set, [0, 0]));
const saturated = (file) => file.law.regions.find((region) => holds(region, [8, 2]));
const outer = (file) => file.certificate.function.pieces.at(-1);

test("the file that is changed below is valid, and needs no more than its law and plant", async () => {
  expect(await verify(valid)).toEqual({
    outcome: "proven",
    claim: "converges",
    partial: false,
    share: 1,
    checked: "exact",
  });
  expect(await outcomeOf(changed(valid, (file) => delete file.feasibleSet))).toBe("proven");
});

test.each(
  Object.entries({
    "the central gain's sign": (file) => (central(file.law.regions).F[0][0] *= -1),
    "a tiny offset at the origin": (file) => (central(file.law.regions).g[0] = 1e-8),
    "an input just past its limit": (file) => (saturated(file).g[0] *= 1 + 1e-7),
    "a saturated input's sign": (file) => (saturated(file).g[0] *= -1),
    "a region left out": (file) => file.law.regions.splice(7, 1),
    "a region shrunk by a hair": (file) => (central(file.law.regions).b[0] *= 1 - 1e-6),
    "a region laid over the others": (file) => file.law.regions.push({ ...central(file.law.regions), F: [[0, 0]] }),
    "a weaker plant": (file) => (file.problem.model.B[1][0] = 0.45),
    "an unstable plant": (file) => (file.problem.model.A[0][0] = 1.2),
    "a tighter input limit": (file) => (file.problem.constraints.u.b[0] = 1.999),
    "a new state limit": (file) => (file.problem.constraints.x = { max: [null, 1] }),
    "a new output limit": (file) => (file.problem.constraints.y = { max: [1, null] }),
    "a disturbance": (file) => (file.problem.disturbance = { min: -1e-3, max: 1e-3 }),
    "V raised on one piece": (file) => (file.certificate.function.pieces[3].r += 1e4),
    "V lowered on one piece": (file) => (outer(file).r -= 1e6),
    "V of zero at the origin's piece": (file) => (central(file.certificate.function.pieces).P[0][0] = 0),
    "a piece left out": (file) => file.certificate.function.pieces.splice(1, 1),
    "a piece that reaches past the law": (file) => (outer(file).b = outer(file).b.map((bound) => bound + 1)),
    "a faster rate": (file) => (file.certificate.rate = 0.8),
  }),
)("%s is refuted", async (_, change) => {
  expect(await verify(changed(valid, change))).toMatchObject({
    outcome: "refuted",
    state: [expect.any(Number), expect.any(Number)],
  });
});

test.each([
  ["a quadratic cost", { ...doubleIntegrator, horizon: 2 }, [15, 6]],
  ["a linear cost", example("infinity-norm"), [2, 2]],
  ["a partial proof", benchmark("siso-state-limit"), [10, 10]],
])("under %s, no change of one number is proven if sampling shows it false", async (_, problem, sizes) => {
  const file = await proven(problem);
  const paths = numbersIn(file).filter(
    (path) => !path.includes("value") && !["version", "feasibleSet"].includes(path[0]) && !path.includes("horizon"),
  );
  const states = statesIn(sizes, 1500, seededRandom(1));
  const counts = { proven: 0, rejected: 0 };
  await fc.assert(
    fc.asyncProperty(
      fc.noBias(fc.constantFrom(...paths)),
      fc.constantFrom(-1, -0.1, -1e-3, 1e-3, 0.1, 1),
      async (path, step) => {
        const edited = changed(
          file,
          (copy) => (parentAt(copy, path)[path.at(-1)] += step * (Math.abs(parentAt(copy, path)[path.at(-1)]) || 1)),
        );
        const isProven = (await outcomeOf(edited)) === "proven";
        counts[isProven ? "proven" : "rejected"]++;
        if (isProven) expect(states.map((x) => falsehoodAt(edited, x)).find(Boolean)).toBeUndefined();
      },
    ),
  );
  expect(Math.min(counts.proven, counts.rejected)).toBeGreaterThan(3);
});

test("a weaker claim cannot be edited into a stronger one", async () => {
  const robust = await proven(example("robust"));
  expect(robust.certificate.claim).toBe("stays");
  expect(await outcomeOf(changed(robust, (file) => (file.certificate.region = [file.feasibleSet])))).toBe("refuted");
  expect(await outcomeOf(changed(robust, (file) => (file.problem.disturbance.b[1] *= 1.01)))).toBe("refuted");
  expect(await outcomeOf(changed(robust, (file) => (file.certificate.claim = "converges")))).toBe("refused");
  const partial = await proven(example("hybrid-quadratic"));
  expect(await outcomeOf(changed(partial, (file) => delete file.certificate.bound))).not.toBe("proven");
  expect(await outcomeOf(changed(partial, (file) => (file.certificate.rate = 0.3)))).toBe("refuted");
});

test("a damaged file never passes, and gives no stack trace", async () => {
  const file = scratch();
  const stored = [
    await proven({ ...doubleIntegrator, horizon: 1 }),
    await proven(system("conewise-three")),
    await proven(system("polytopic")),
    await proven(system("four-ellipses"), { method: "squaring" }),
    await proven(system("linear-2d")),
  ];
  const junk = fc.constantFrom(null, "1", [], {}, [[]], true, undefined, 1e308, -1e308, 1e-320, 0);
  const damages = fc.constantFrom(...stored).chain((own) => {
    const paths = numbersIn(own).filter(([key]) => key === "certificate" || key === "system");
    const text = JSON.stringify(own);
    const cutShort = fc.nat(text.length - 1).map((length) => ({ text: text.slice(0, length), mayPass: false }));
    const replaced = fc.tuple(fc.noBias(fc.constantFrom(...paths)), fc.nat(3), junk).map(([whole, up, value]) => {
      const path = whole.slice(0, Math.max(1, whole.length - up));
      const isWellFormed =
        typeof value === "number" || value === undefined || (typeof value === "object" && path.includes("region"));
      return {
        text: JSON.stringify(changed(own, (copy) => (parentAt(copy, path)[path.at(-1)] = value))),
        mayPass: isWellFormed,
      };
    });
    return fc.oneof(cutShort, replaced, replaced, replaced);
  });
  await fc.assert(
    fc.asyncProperty(damages, async ({ text, mayPass }) => {
      const { status, stderr } = await polylaw("verify", file("damaged.json", text));
      expect(mayPass ? [0, 1, 2, 3] : [1, 2]).toContain(status);
      expect(stderr).not.toMatch(/\n\s+at /);
    }),
    { numRuns: Math.max(300, fc.readConfigureGlobal().numRuns) },
  );
});
