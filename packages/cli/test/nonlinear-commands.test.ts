import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { FIXTURES } from "../../../test-support/problems.js";
import { scratch } from "../../../test-support/scratch.js";
import { answer, polylaw } from "./support/command-line.js";

const map = (next, more = "") => `system: { states: [x], next: [${next}] }\ndomain: { min: -1, max: 1 }\n${more}`;
const flow = (rate, radii = "outer: 2, start: 1, end: 0.5", more = "duration: 1") =>
  `system: { states: [x], rate: [${rate}] }\nradii: { ${radii} }\n${more}`;

async function expectVerifiedAs(printed, path) {
  const { stdout } = await polylaw("verify", path);
  expect(stdout).toMatch(/^Proven/);
  expect(printed).toContain(stdout);
}

test("a map is certified, verified, evaluated and simulated", async () => {
  const file = scratch();
  const spec = file(
    "s.yaml",
    "system: { states: [n], constants: { r: 2.5 }, next: [r*n*(1 - n)] }\ndomain: { min: 0.1, max: 0.95 }",
  );
  const { stdout } = await polylaw("certify", spec, "-o", file("c.json"));
  expect(stdout).toContain("From the whole domain, the system converges to its equilibrium at about [0.6]");
  await expectVerifiedAs(stdout, file("c.json"));
  const { results } = await answer("eval", file("c.json"), file("p.csv", "0.6\n0.96\n"));
  expect(results).toEqual([{ value: expect.closeTo(0, 12) }, null]);
  for (const source of [spec, file("c.json")])
    expectNear((await answer("simulate", source, "--from", "0.2", "--steps", "2")).states, [0.2, 0.4, 0.6]);
});

test("so is a differential equation", async () => {
  const file = scratch();
  const { stdout } = await polylaw("certify", file("s.yaml", flow("-x")), "-o", file("c.json"));
  expect(stdout).toContain("starts within 1 of the origin stays within 2 until the time 1, and is then within 0.5.");
  await expectVerifiedAs(stdout, file("c.json"));
  const inside = async (rows) => (await answer("eval", file("c.json"), file("p.csv", rows))).results.map(Boolean);
  expect(await inside("t,x\n0,0.9\n1,0.9\n1,0.3\n")).toEqual([true, false, true]);
  expect(await inside("0.9\n1.9\n")).toEqual([true, false]);
  const run = await polylaw("simulate", file("c.json"), "--from", "1", "--steps", "2");
  expect(run.stdout).toMatch(/^time,x1\n0,1\n0.5,0.60653065\d*\n1,0.36787944\d*\n$/);
  expect(await answer("certify", file("c.json"), "-o", file("c.json"))).toMatchObject({ claim: "finite-time" });
});

test("stored proofs keep their values", async () => {
  const points = scratch()("p.csv", "0.5,0.25\n3,3\n");
  const valuesOf = async (name) => (await answer("eval", `${FIXTURES}/certificate-v1-${name}.json`, points)).results;
  expect(await valuesOf("mesh")).toEqual([{ value: expect.closeTo(1.9202136666666667, 9) }, null]);
  expect(await valuesOf("tube")).toEqual([{ value: expect.closeTo(0.8167225187880722, 9) }, null]);
});

test.each([
  [
    map("x/2 + * x"),
    [],
    2,
    "system.next, entry 1: at character 7, a number, a name or a ( is missing\n  x/2 + * x\n        ^",
  ],
  ["system: { states: [x], constants: { gain: 0.5 }, next: [gian*x] }", [], 2, "did you mean gain?"],
  ["system: { states: [x], constants: { a: b, b: a }, next: [a*x] }", [], 2, "system.constants.a"],
  ["system: { states: [x], constants: { x: 1 }, next: [x/2] }", [], 2, "system.constants: must be a name"],
  [map("x/(2 - 4*x)"), [], 2, "at character 2, it has a pole in the domain, at x = 0.5"],
  [map("x*sqrt(x + 0.5)/2"), [], 2, "the root of a negative number in the domain"],
  [map("sin(x)/2", "equilibrium: [0, 0]"), [], 2, "equilibrium: needs 1"],
  [map("sin(x)/2", "disturbance: { min: -0.1, max: 0.1 }"), [], 1, "with no disturbance"],
  [map("sin(x)/2"), ["--method", "cpa", "--grid", "1000000000"], 3, "would need 1.07e+9 cells and about 640 GB"],
  [map("sin(x)/2"), ["--method", "cpa", "--route", "lp", "--grid", "100000"], 3, "the limit is 13000 cells"],
  [map("sin(x)/2"), ["--method", "cpa", "--route", "magic"], 2, "route: must be lp or trajectories"],
  [map("sin(x)/2"), ["--method", "quadratic", "--grid", "8"], 2, "grid: is only for"],
  [map("sin(x)/2"), ["--method", "finite-time"], 1, "it needs a differential equation"],
  [flow("-x"), ["--method", "cpa"], 1, "a differential equation needs finite-time"],
  [flow("-x"), ["--grid", "100000"], 3, "GB, and the limit is"],
  [flow("-x + 1/(t - 0.5)"), [], 2, "it has a pole in the domain, at t = 0.5"],
  [flow("x^3"), [], 1, "is past the outer radius at the time 0.37"],
  [flow("-x", "outer: 2, start: 1"), [], 2, "radii.end"],
  [flow("-x", "outer: 2, start: -1, end: 1"), [], 2, "radii.start: must be above 0"],
  [flow("-x", "outer: 2, inner: 3, start: 1, end: 1"), [], 2, "radii.inner"],
  [flow("-x", undefined, "duration: x"), [], 2, "duration: at character 1, x is not a known name"],
  [flow("-x", undefined, ""), [], 2, "duration"],
  ["system: { states: [t], rate: [-t] }\nduration: 1\nradii: { outer: 2, start: 1, end: 1 }", [], 2, "nor time"],
])("certify of %j with %j gives %d", async (text, flags, expected, message) => {
  const file = scratch();
  const { status, stdout, stderr } = await polylaw("certify", file("s.yaml", text), "-o", file("c.json"), ...flags);
  expect([status, existsSync(file("c.json"))]).toEqual([expected, false]);
  expect(stdout + stderr).toContain(message);
});

test.each([
  [flow("x^3"), ["--from", "1"], 1, "ceases to exist near the time 0.5"],
  [map("log(x)"), ["--from", "0.5"], 1, "at step 1 the state"],
  [map("x/2"), ["--from", "1,2"], 2, "from"],
  ['"a system: b"', ["--from", "1"], 2, "polylaw: "],
  [map("x/2"), ["--from", "1", "--reference", "1"], 2, "--reference: is only for a controller's loop"],
])("simulate of %j with %j gives %d", async (text, flags, expected, message) => {
  const { status, stderr } = await polylaw("simulate", scratch()("s.yaml", text), ...flags);
  expect([status, stderr]).toEqual([expected, expect.stringContaining(message)]);
});
