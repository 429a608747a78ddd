// A reduced law is changed, and the comparison with the optimum must catch each change that alters an answer.

import { evaluate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { seededRandom } from "@polylaw/numerics";
import { certify, reduce, toWasm } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { changed, numbersIn, outcomeOf, parentAt } from "../../../test-support/changes.js";
import { doubleIntegrator } from "../../../test-support/problems.js";
import { statesIn } from "../../../test-support/runs.js";
import { verify } from "../src/index.js";

const { certified: exact } = await certify(await solve({ ...doubleIntegrator, horizon: 4 }));
const forms = {
  merge: await reduce(exact, { method: "merge" }),
  clipping: await reduce(exact, { method: "clip", recover: "clipping" }),
  separator: await reduce(exact, { method: "clip", recover: "separator" }),
  lifting: await reduce(exact, { method: "lifting" }),
  online: await reduce(exact, { method: "online" }),
};
const central = (gains) => gains.find(({ g }) => g[0] === 0);

test.each([
  ["merge", "a tiny offset at the origin", ({ regions }) => (central(regions).g[0] = 1e-10)],
  ["merge", "a region left out", ({ regions }) => regions.splice(3, 1)],
  [
    "merge",
    "a sliver laid over a region",
    ({ regions }) =>
      regions.push({
        A: [
          [1, 0],
          [-1, 0],
          [0, 1],
          [0, -1],
        ],
        b: [1 + 1e-9, -1, 1, 1],
        F: [[0, 0]],
        g: [2],
      }),
  ],
  [
    "merge",
    "a region far away",
    ({ regions }) =>
      regions.push({
        ...central(regions),
        A: [
          [1, 0],
          [-1, 0],
          [0, 1],
          [0, -1],
        ],
        b: [9001, -9000, 1, 1],
      }),
  ],
  ["clipping", "a region left out", ({ blocks }) => blocks[0].regions.shift()],
  ["separator", "its parts swapped", ({ blocks }) => blocks[0].separator.reverse()],
  ["separator", "its last part left out", ({ blocks }) => blocks[0].separator.pop()],
  ["lifting", "a piece raised by a hair", ({ blocks }) => (central(blocks[0].pieces).r += 1e-5)],
  [
    "lifting",
    "heights that rounding would blur",
    ({ blocks }) => blocks[0].pieces.map((piece) => (piece.r += 2 ** 40)),
  ],
  ["lifting", "a tighter clip", (law) => (law.max[0] -= 1e-7)],
  ["lifting", "a wider domain", ({ domain }) => (domain[0].b[0] *= 1 + 1e-6)],
  ["lifting", "a narrower domain", ({ domain }) => (domain[0].b[0] *= 1 - 1e-6)],
  ["online", "a limit left out", ({ M, D }) => [M, D].map((rows) => rows.pop())],
  ["online", "a looser limit", ({ D }) => (D[0][2] *= 1.0001)],
  ["online", "a tiny offset at the origin", ({ E }) => (E[0][2] = 1e-10)],
  ["online", "too few iterations", (law) => (law.iterations = 1)],
])("%s with %s is not proven, and gets no new proof", async (form, _, change) => {
  const edited = changed(forms[form], ({ law }) => change(law));
  expect([await outcomeOf(forms[form]), await outcomeOf(edited)]).toEqual([
    "proven",
    expect.not.stringMatching(/proven|refused/),
  ]);
  expect((await certify(edited)).outcome).not.toBe("proven");
});

test("a change to the optimum is caught too", async () => {
  const edited = changed(forms.lifting, ({ optimum }) => (optimum.regions[5].F[0][0] += 1e-6));
  expect(await verify(edited)).toMatchObject({
    outcome: "refuted",
    reason: expect.stringContaining("not the optimum"),
  });
});

describe.each(Object.entries(forms))("in a law by %s", (_, file) => {
  const paths = numbersIn(file.law, ["law"]);
  const states = statesIn([40, 12], 1500, seededRandom(1));
  const wanted = evaluate(exact, states);

  test("no change of one number is proven if its module then gives another answer", async () => {
    let rejected = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.noBias(fc.constantFrom(...paths)),
        fc.constantFrom(-1, -0.01, 1e-4, 0.1, 10),
        async (path, step) => {
          const value = parentAt(file, path)[path.at(-1)];
          const edited = changed(file, (copy) => (parentAt(copy, path)[path.at(-1)] += step * (Math.abs(value) || 1)));
          if ((await outcomeOf(edited)) !== "proven") return void rejected++;
          const answers = states.map((await load(await toWasm(edited))).evaluate);
          expect(
            answers.filter((u, k) => (u && wanted[k] ? Math.abs(u[0] - wanted[k].u[0]) > 1e-6 : !u !== !wanted[k])),
          ).toEqual([]);
        },
      ),
      few(1 / 2),
    );
    expect(rejected).toBeGreaterThan(10);
  });

  test("damage gives a verdict or names its field, in each job", async () => {
    const junk = fc.constantFrom(null, "1", [], {}, [[]], true, undefined, 1e308, -1e308, 1e-320, 0, -1);
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.constantFrom(...paths)), fc.nat(5), junk, async (whole, up, value) => {
        const path = whole.slice(0, Math.max(1, whole.length - up));
        const edited = changed(file, (copy) => (parentAt(copy, path)[path.at(-1)] = value));
        for (const job of [verify, toWasm, async (own) => evaluate(own, [[1, 1]])])
          await job(JSON.parse(JSON.stringify(edited))).catch((error) =>
            expect(error.name, error.stack).toBe("InputError"),
          );
      }),
    );
  });
});
