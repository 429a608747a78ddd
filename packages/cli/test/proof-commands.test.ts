import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { FIXTURES, integrator } from "../../../test-support/problems.js";
import { scratch } from "../../../test-support/scratch.js";
import { answer, polylaw } from "./support/command-line.js";

test("build says what is proven, and verify says the same", async () => {
  const file = scratch();
  const { stdout } = await polylaw("build", "examples/double-integrator.yaml", "-o", file());
  const verified = await polylaw("verify", file("controller.json"));
  expect(verified.stdout).toMatch(
    /^Proven. From the whole feasible domain, the loop keeps its hard constraints and converges exponentially to the origin/,
  );
  expect(stdout).toContain(verified.stdout);
});

test("a controller that cannot be proven is still built, with the reason", async () => {
  const file = scratch();
  const { status, stdout } = await polylaw("build", "bench/problems/ball-on-plate.yaml", "-o", file());
  expect([status, readdirSync(file())]).toEqual([
    0,
    ["controller.c", "controller.h", "controller.json", "controller.wasm", "report.html"],
  ]);
  expect(stdout).toContain("Not proven: the origin is not asymptotically stable");
  expect(await polylaw("verify", file("controller.json"))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("no certificate"),
  });
  expect((await polylaw("certify", file("controller.json"), "-o", file("new.json"))).status).toBe(1);
  expect(existsSync(file("new.json"))).toBe(false);
});

test("a partial proof says so, with a state that leaves", async () => {
  const file = scratch();
  const { status, stdout } = await polylaw("certify", "bench/problems/siso-state-limit.yaml", "-o", file("c.json"));
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^About 21.7% of the feasible domain.*partial.*\n.*\nChecked exactly.*\nFrom the state \(x1 = [\d.-]+, x2 = [\d.-]+\) of the domain, the loop leaves the set that was solved for/,
  );
  expect(await answer("verify", file("c.json"))).toMatchObject({ outcome: "proven", partial: true });
});

test("a certificate changes neither the law nor its cost", async () => {
  const file = scratch();
  await answer("build", file("p.json", integrator), "-o", file("plain"), "--no-certify");
  await answer("certify", file("plain/controller.json"), "-o", file("c.json"), "--method", "piecewise-affine");
  const points = file("points.csv", "1\n-7\n11\n");
  expect(await answer("eval", file("c.json"), points)).toEqual(
    await answer("eval", file("plain/controller.json"), points),
  );
});

test("eval gives a system's function, and null outside its region", async () => {
  const file = scratch();
  await answer(
    "certify",
    file("s.yaml", "system: { states: [x], next: [x/2 + x^2] }\ndomain: { min: -1, max: 1 }"),
    "-o",
    file("c.json"),
    "--method",
    "infinity-norm",
  );
  const { results } = await answer("eval", file("c.json"), file("points.csv", "0.2\n0.4\n0.5\n"));
  expectNear(results[1].value, 2 * results[0].value);
  expect([Object.keys(results[0]), results[2]]).toEqual([["value"], null]);
  expect(await answer("set", "level", file("c.json"), "-o", file("set.json"))).toMatchObject({ pieces: 1, rows: 2 });
});

test.each([
  ["system: { A: [[0.5]] }", ["--method", "best"], 2, "method: must be one of value, quadratic"],
  ["system: { A: [[0.5]] }", ["--rate", "0.9"], 2, "rate: is only for"],
  ["system: { A: [[0.5]] }", ["--method", "trajectory", "--norm", "2"], 2, "norm: must be 1 or inf"],
  ["system: { A: [[0.5]] }", ["--method", "value"], 1, "does not apply: it needs an MPC controller"],
  [
    "system: { A: [[0.5]] }",
    ["--method", "infinity-norm", "--rate", "0.4"],
    1,
    "no polytope was found that shrinks by 0.4",
  ],
  ["system: { A: [[0.5]], B: [[1]] }", [], 2, "system.K: is missing"],
  ["system: { states: [x], next: [x^2] }", [], 2, "domain: must be given"],
  ["system: { states: [x, x], next: [x, x] }", [], 2, "system.states, entry 2"],
  ["system: { states: [x], next: [x + y] }", [], 2, "y is not a known name"],
  [
    "system: { states: [x], next: [sin(x)/2] }\ndomain: { min: -1, max: 1 }",
    ["--method", "infinity-norm"],
    1,
    "does not apply",
  ],
  [
    "system: { states: [x], next: [x/2 + 1] }\ndomain: { min: -5, max: 5 }",
    ["--method", "quadratic"],
    1,
    "the origin is no equilibrium",
  ],
  ["- 1", [], 2, "must be a group of keys"],
])("certify of %j with %j gives %d", async (text, flags, expected, message) => {
  const file = scratch();
  const { status, stdout, stderr } = await polylaw("certify", file("s.yaml", text), "-o", file("c.json"), ...flags);
  expect([status, existsSync(file("c.json"))]).toEqual([expected, false]);
  expect(stdout + stderr).toContain(message);
});

test.each(
  readdirSync(FIXTURES).filter(
    (name) => name.endsWith(".json") && readFileSync(`${FIXTURES}/${name}`, "utf8").includes('"certificate"'),
  ),
)("the stored proof %s still holds", async (name) =>
  expect(await answer("verify", `${FIXTURES}/${name}`)).toMatchObject({ outcome: "proven" }),
);
