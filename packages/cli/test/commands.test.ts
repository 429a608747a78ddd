import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { doubleIntegrator, integrator } from "../../../test-support/problems.js";
import { scratch } from "../../../test-support/scratch.js";
import { answer, polylaw } from "./support/command-line.js";

async function solved(file, problem = integrator) {
  await answer("solve", file("problem.json", problem), "-o", file("controller.json"));
  return file("controller.json");
}

test("build writes what solve and certify write, and the module that export makes of it", async () => {
  const file = scratch();
  const built = await answer("build", "examples/double-integrator.yaml", "-o", file("a/b"));
  await answer("export", file("a/b/controller.json"), "-o", file("controller.wasm"));
  await answer("certify", await solved(file, doubleIntegrator), "-o", file("controller.json"));
  expect(built).toMatchObject({
    regions: 393,
    seconds: expect.any(Number),
    bytes: readFileSync(file("controller.wasm")).length,
  });
  expect(readdirSync(file("a/b"))).toEqual([
    "controller.c",
    "controller.h",
    "controller.json",
    "controller.wasm",
    "report.html",
  ]);
  expect(readFileSync(file("a/b/controller.wasm")).equals(readFileSync(file("controller.wasm")))).toBe(true);
  const [whole, inParts] = ["a/b/controller.json", "controller.json"].map((name) =>
    JSON.parse(readFileSync(file(name), "utf8")),
  );
  expect(whole).toEqual({ ...inParts, exportAs: "lifting", form: expect.objectContaining({ kind: "lifting" }) });
});

test("eval gives one result a row", async () => {
  const file = scratch();
  const args = ["eval", await solved(file), file("points.csv", "x\r\n1\r\n\r\n99\r\n")];
  const [inside, outside] = (await answer(...args)).results;
  expectNear([inside.u, inside.value, outside], [-0.5, 1.5, null]);
  expect((await polylaw(...args)).stdout).toBe(`u1,value,region\n${inside.u},${inside.value},${inside.region}\n,,-1\n`);
});

test("simulate runs the loop, and says no if it leaves the domain", async () => {
  const file = scratch();
  const controller = await solved(file);
  expect((await polylaw("simulate", controller, "--from", "-9", "--steps", "2")).stdout).toBe(
    "step,x1,u1\n0,-9,2\n1,-7,2\n2,-5,\n",
  );
  await solved(file, { ...integrator, model: { A: [[2]], B: [[1]] } });
  const { status, stderr } = await polylaw("simulate", controller, "--from", "4");
  expect([status, stderr]).toEqual([1, "polylaw: at step 2 the state [13] is outside the controller's domain\n"]);
});

test("simulate --plan gives the run that is predicted at a step", async () => {
  const controller = await solved(scratch(), { ...integrator, horizon: 2 });
  const run = ["simulate", controller, "--from", "-9", "--steps", "1"];
  const { stdout, stderr } = await polylaw(...run, "--plan", "1");
  expect(stdout).toMatch(/^step,x1,u1\n1,-7,2\n2,-[\d.]+,2\n3,-[\d.]+,\n$/);
  expect(stderr).toMatch(/the plan at step 1 costs \d/);
  const { plan, ...rest } = await answer(...run, "--plan");
  expect(rest).toEqual(await answer(...run));
  expect(plan).toMatchObject({ step: 0, inputs: [[2], [2]], slacks: {} });
  expectNear(plan.states, [[-9], [-7], [-5]]);
  expect((await polylaw(...run, "--plan", "0.5")).status).toBe(2);
});

test("simulate takes signals as numbers or from a file, and reports the limits that a run breaks", async () => {
  const file = scratch();
  const controller = await solved(file, {
    ...integrator,
    tracking: true,
    constraints: { u: { min: -1, max: 2 }, x: { max: 3 } },
  });
  const run = (...flags) => answer("simulate", controller, "--from", "0", ...flags);
  expectNear((await run("--reference", "-2")).outputs.at(-1), [-2], 1e-6);
  expect(await run("--reference", file("r.csv", "r\n-2\n"))).toEqual(
    await answer("simulate", controller, "--from", "0,0,-2"),
  );
  const pushed = await run("--disturbance", file("w.csv", "0\n3.5\n0\n"), "--steps", "4");
  expect(pushed.violations).toEqual([{ step: 2, limit: "x", excess: expect.closeTo(0.5, 9), soft: false }]);
  expect(pushed.warnings).toEqual([
    "the run violates the hard constraints on x at 1 step, first at step 2, by up to 0.5",
  ]);
  expect((await polylaw("simulate", controller, "--from", "0", "--steps", "1")).stdout).toMatch(/^step,x1,u1,y1\n/);
  expect(await polylaw("simulate", controller, "--from", "0", "--measured", "1")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("takes none"),
  });
});

test.each([
  [0, [], "exact", /^$/],
  [3, ["--steps", "2"], "outer", /with an outer bound/],
  [1, ["--rate", "0.01"], "exact", /the contractive set is empty/],
])("set writes its file, and exits with %d", async (status, flags, bound, stderr) => {
  const output = scratch()("set.json");
  const kind = flags.includes("--rate") ? "contractive" : "control-invariant";
  const result = await polylaw("set", kind, "examples/systems/polytopic.yaml", "-o", output, "--json", ...flags);
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(stderr) });
  const stored = JSON.parse(readFileSync(output, "utf8"));
  expect(stored).toMatchObject({ format: "polylaw/set", version: 1, kind, dimension: 2, bound });
  expect(JSON.parse(result.stdout)).toMatchObject({ bound, pieces: stored.pieces.length });
});

test("polyhedron converts and measures", async () => {
  const pyramid = await answer("polyhedron", "examples/pyramid.ine");
  expect(pyramid).toMatchObject({
    empty: false,
    bounded: true,
    dimension: 3,
    rays: [],
    vertices: expect.arrayContaining([[0, 0, 1.5]]),
  });
  expectNear([pyramid.vertices.length, pyramid.facets.b.length, pyramid.volume], [5, 5, 2]);
  const file = scratch();
  const line = await answer("polyhedron", file("line.yaml", "polyhedron: { min: [1, null], max: [1, null] }"));
  expect([line.bounded, line.dimension, line.volume, line.rays.length, line.facets.b.length]).toEqual([
    false,
    1,
    0,
    2,
    2,
  ]);
  expect((await polylaw("polyhedron", file("none.yaml", "polyhedron: { A: [[0]], b: [-1] }"))).stdout).toBe(
    "The polyhedron is empty.\n",
  );
});

describe("a failure names its cause in one line, and leaves earlier output whole", () => {
  test.each([
    [2, { ...integrator, cost: { Q: 1, R: -1 } }, [], "problem.yaml: line 1: cost.R: is not positive semidefinite"],
    [2, "model: [1,\nhorizon: }", [], "problem.yaml: line 1, column 8: this [ is never closed"],
    [2, { ...integrator, domain: {} }, [], "domain: the feasible set is unbounded"],
    [2, integrator, ["--max-regions", "many"], "must be a whole number"],
    [2, integrator, ["--precision", "f16"], "f16"],
    [1, { ...integrator, constraints: { u: { max: 1 }, x: { min: 100 } } }, [], "infeasible"],
    [3, doubleIntegrator, ["--max-regions", "100"], "limit of 100 regions; --max-regions raises it"],
    [3, doubleIntegrator, ["--max-seconds", "1e-9"], "--max-seconds raises it"],
  ])("exit %d, case %#", async (status, problem, flags, message) => {
    const file = scratch();
    const earlier = ["controller.c", "controller.h", "controller.json", "controller.wasm"].map((name) =>
      file(name, "earlier"),
    );
    const result = await polylaw("build", file("problem.yaml", problem), "-o", file(), "--json", ...flags);
    expect(result).toMatchObject({ status, stderr: expect.stringMatching(/^[^\n]+\n$/) });
    for (const text of [result.stderr, JSON.parse(result.stdout).error]) expect(text).toContain(message);
    expect(earlier.map((path) => readFileSync(path, "utf8"))).toEqual(earlier.map(() => "earlier"));
    expect(readdirSync(file())).toHaveLength(earlier.length + 1);
  });
});

test("wrong files and paths give exit 2", async () => {
  const file = scratch();
  const [controller, problem] = [await solved(file), file("problem.json")];
  for (const [args, message] of [
    [["solve", file("absent"), "-o", controller], "there is no such file"],
    [["solve", problem, "-o", problem], "is the input, which would be lost"],
    [["solve", problem, "-o", file()], "not the name of a regular file"],
    [["build", problem, "-o", controller], "part of its path is not a folder"],
    [["solve", controller, "-o", file("again.json")], "a file that Polylaw wrote"],
    [["export", problem, "-o", file("a.wasm")], "solve it first"],
    [["export", controller, "-o", file("a.rs")], "must end in .wasm"],
    [["eval", controller, file("points.csv", "1\n2,3")], "points.csv: line 2: has 2 entries, but needs 1"],
    [["simulate", controller, "--from", "one"], "--from: entry 1 must be a finite number"],
    [["solve", problem], "--output"],
    [["slove"], "Did you mean solve?"],
  ]) {
    expect(await polylaw(...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  }
});

test("help and the version", async () => {
  expect((await polylaw("--version")).stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
  for (const command of "init build solve certify verify reduce export report eval simulate set polyhedron".split(
    " ",
  )) {
    expect(await polylaw(command, "--help")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Example: polylaw ${command}`),
    });
  }
});
