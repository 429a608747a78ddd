// The key `guarantee`: what it proves, what it refuses, and what `verify` makes of a file that has been changed.
import { readFileSync } from "node:fs";
import { check } from "@polylaw/checker";
import { evaluate } from "@polylaw/controller";
import { solve } from "@polylaw/mpc";
import { resolveProblem } from "@polylaw/problem";
import { reduce, verify } from "@polylaw/reduce";
import { describeBuild } from "@polylaw/report/words";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { few } from "../../../test-support/arbitraries.js";
import { randomProblems } from "../../../test-support/guaranteed-loops.js";
import { expectNear } from "../../../test-support/near.js";
import { expectRefusal } from "../../../test-support/refusal.js";
import { buildFully } from "../src/internal.js";
import { expectGuaranteed } from "./guarantee-support.js";

const plain = {
  model: { A: [[1.2]], B: [[1]] },
  cost: { Q: 1, R: 1 },
  horizon: 2,
  constraints: { u: { min: -1, max: 1 }, x: { min: -10, max: 10 } },
};
const problem = { ...plain, guarantee: true };
const wordsOf = (built) => describeBuild({ ...built, ...built.report }).text;

test("a random loop is proven whole in f32, and its module runs as the proof says", async () => {
  const property = fc.asyncProperty(
    randomProblems,
    async (own) => void (await expectGuaranteed(own, { form: "online", precision: "f32" })),
  );
  await fc.assert(property, { ...few(0.02), endOnFailure: true });
});

test("where no constraint acts the law is the LQR's, and its cost too", async () => {
  // The Riccati equation is P^2 = 1.44 P + 1.
  const P = 0.72 + Math.sqrt(0.72 ** 2 + 1);
  const [{ u, value }] = evaluate(await solve(problem), [[0.5]]);
  expectNear([...u, value], [(-0.5 * 1.2 * P) / (1 + P), P / 4], 1e-12);
});

test("a tracking loop steers to the nearest steady state that keeps the constraints", async () => {
  const tracking = { ...problem, tracking: true, domain: { reference: { min: -8, max: 8 } } };
  const built = await buildFully(tracking, {});
  // At rest the input is -0.2 x, so no state beyond 5 can be held.
  const { min, max } = built.report.certification.setpoints;
  for (const end of [-min[0], max[0]]) expect(end > 4.7 && end < 5).toBe(true);
  let parameter = [0, 0, 8];
  for (let step = 0; step < 200; step++) {
    const [u] = evaluate(built.controller, [parameter])[0].u;
    parameter = [1.2 * parameter[0] + u, u, 8];
  }
  expectNear(parameter[0], max[0], 1e-3);
  expect(wordsOf(built)).toMatch(
    /under any change of reference .* from -4\.\d+ to 4\.\d+, .* whose output is that reference/,
  );
});

test("set points that are claimed outside the domain are not proven", async () => {
  const { controller } = await buildFully(
    { ...problem, tracking: true, domain: { reference: { min: -1, max: 1 } } },
    {},
  );
  const file = JSON.parse(JSON.stringify(controller));
  file.certificate.function.references.max = [1.1];
  expect(await verify(file)).toEqual({ outcome: "unknown", reason: "the set points reach outside the domain" });
});

test("build says what the key cost, and names it where a proof is partial", async () => {
  const built = await buildFully(problem, { form: "online" });
  // Two moves bring the state from about 2.4 to where the LQR's input is within its bounds.
  const reach = ((1 / 0.7935 + 1) / 1.2 + 1) / 1.2;
  expect(Math.abs(built.report.guarantee.domainKept - reach / ((11 / 1.2 + 1) / 1.2))).toBeLessThan(0.005);
  expect(wordsOf(built)).toMatch(
    /each call of the online solver succeeds.*Checked exactly.*The guarantee keeps about 28/s,
  );
  expect(wordsOf(await buildFully(plain, { form: "online" }))).toMatch(/The proof is partial.*With guarantee: true/s);
  const soft = { ...plain, constraints: { ...plain.constraints, x: { min: -10, max: 10, soft: 10 } } };
  expect(wordsOf(await buildFully(soft, { form: "online" }))).not.toContain("guarantee");
});

test.each(["plans", "guarantee"])(
  "the stored file of %s is proven, and its witness passes the checker alone",
  async (name) => {
    const file = JSON.parse(readFileSync(`packages/formats/test/fixtures/controller-v1-${name}.json`, "utf8"));
    const lines = [];
    const verdict = await verify(file, { onWitness: (line) => lines.push(line) });
    expect(verdict).toMatchObject({ outcome: "proven", checked: "exact", partial: name === "plans" });
    expect(check(file, lines)).toMatchObject({
      outcome: "proven",
      rounded: { claim: "ends-within", precision: "f32" },
    });
    file.problem.model.A = [[1.3]];
    expect(check(file, lines)).toMatchObject({ outcome: "rejected" });
  },
);

describe("it is refused by name", () => {
  const { constraints } = plain;
  test.each([
    ["norm: 1", { cost: { norm: 1, Q: 1, R: 1 } }],
    ["horizon.blocks", { horizon: { prediction: 3, blocks: [1, 2] } }],
    ["a shorter horizon.constraints", { horizon: { prediction: 3, constraints: 2 } }],
    ["horizon: infinite", { horizon: "infinite" }],
    ["soft constraints", { constraints: { ...constraints, x: { min: -1, max: 1, soft: 1 } } }],
    ["a terminal set of your own", { constraints: { ...constraints, terminal: "origin" } }],
    ["a terminal cost of your own", { cost: { Q: 1, R: 1, P: 5 } }],
    ["inputs with levels", { constraints: { ...constraints, u: { values: [-1, 0, 1] } } }],
    ["sensors", { sensors: { C: [[1]] } }],
    ["a measured disturbance", { measured: { B: [[1]] } }],
    ["tracking.preview", { tracking: { preview: 2 } }],
    ["timeVarying", { timeVarying: true }],
    ["a plant that drifts", { model: { ...plain.model, f: [0.1] } }],
  ])("with %s", (name, changes) =>
    expectRefusal(() => resolveProblem({ ...problem, ...changes }), `does not go with ${name}`),
  );

  test("where the disturbance alone fills a constraint", async () => {
    // Under the gain 0.7935 the state reaches 1 / (1 - 0.4065) of the disturbance, and so the input 1.337 of it.
    const under = (size) => solve({ ...problem, disturbance: { min: -size, max: size } });
    await expect(under(0.76)).rejects.toThrow("can move a row of constraints.u by 1.02, and it has room for 1;");
    expect((await under(0.7)).law.regions.length).toBeGreaterThan(0);
  });

  test("where the operating point is on a constraint", () =>
    expect(solve({ ...problem, constraints: { ...constraints, u: { min: 0, max: 1 } } })).rejects.toThrow(
      "the operating point to lie strictly inside constraints.u",
    ));

  test("by a method that makes a plan of its own", () =>
    expect(reduce(problem, { method: "switching" })).rejects.toThrow("margins of guarantee"));
});

describe("a changed file", async () => {
  const [guaranteed, partial] = await Promise.all(
    [problem, plain].map(async (own) =>
      JSON.stringify((await buildFully(own, { form: "online", precision: "f32" })).controller),
    ),
  );
  const changed = (text, change) => {
    const file = JSON.parse(text);
    change(file);
    return verify(file);
  };
  const widen = (rows, factor) => rows.map((row) => row.with(-1, factor * row.at(-1)));

  test.each([
    ["a wider terminal set", ({ law }) => law.D.splice(-2, 2, ...widen(law.D.slice(-2), 1.01))],
    ["a narrower one", ({ law }) => law.D.splice(-2, 2, ...widen(law.D.slice(-2), 0.99))],
    ["none", ({ law }) => [law.D, law.M].map((rows) => rows.splice(-2))],
    ["another terminal cost", ({ problem: { cost } }) => cost.Q[0].fill(1.1)],
    ["another gain", ({ law }) => law.E[0].splice(0, 1, 0.999 * law.E[0][0])],
    ["another plant", ({ problem: { model } }) => model.A[0].fill(1.21)],
    ["too few iterations", ({ law }) => Object.assign(law, { iterations: 2 })],
  ])("is refuted, with %s", async (_, change) =>
    expect(await changed(guaranteed, change)).toMatchObject({ outcome: "refuted", state: [expect.any(Number)] }),
  );

  test("is refuted, with a region that is too large or has been taken out", async () => {
    const wider = ({ certificate: { function: V } }) =>
      Object.assign(V.region, { b: V.region.b.map((bound) => 1.05 * bound) });
    for (const change of [wider, (file) => delete file.certificate.function.region])
      expect(await changed(partial, change)).toMatchObject({ outcome: "refuted" });
  });

  test.each([
    ["a smaller error", ({ certificate }) => certificate.rounding.error.fill(1e-9)],
    ["a smaller target", ({ certificate }) => certificate.rounding.proof.target.b.fill(1e-9)],
    ["a solver that does not check itself", ({ law }) => delete law.checksResiduals],
  ])("loses the rounded loop, with %s", async (_, change) =>
    expect(await changed(guaranteed, change)).toMatchObject({
      outcome: "unknown",
      reason: expect.stringContaining("rounded loop"),
    }),
  );
});
