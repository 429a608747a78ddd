import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectNear } from "../../../test-support/near.js";
import { doubleIntegrator, integrator } from "../../../test-support/problems.js";
import { rawCall } from "../../../test-support/raw-call.js";
import { scratch } from "../../../test-support/scratch.js";
import { build, evaluate, toWasm } from "../src/index.js";
import { answer, polylaw } from "./support/command-line.js";

const PROBLEM = "examples/double-integrator.yaml";

test.each(["merge", "clip", "lifting", "online"])("every command takes what %s makes of a problem", async (method) => {
  const file = scratch();
  const small = file("small.json");
  const made = await answer("reduce", file("p.json", integrator), "-o", small, "--method", method);
  expect(made).toMatchObject({ method, exact: true, proof: { outcome: "proven" } });
  expect((await answer("export", small, "-o", file("c.wasm"))).bytes).toBe(made.bytes);
  const { results } = await answer("eval", small, file("x.csv", "1\n-9\n11\n"));
  expectNear([results[0].u, results[0].value, results[1].u, results[2]], [-0.5, 1.5, 2, null]);
  expectNear((await answer("simulate", small, "--from", "-9", "--steps", "2")).states, [-9, -7, -5]);
  await answer("certify", small, "-o", small, "--method", "piecewise-affine");
  expect(await answer("verify", small)).toMatchObject({ outcome: "proven" });
  expect(await answer("set", "invariant", small, "-o", file("set.json"))).toMatchObject({ bound: "exact" });
  expect(await answer("reduce", small, "-o", file("again.json"), "--method", "merge")).toMatchObject({ regions: 3 });
});

test.each([
  ["1MB", "regions"],
  ["10kB", "merge"],
  ["5KiB", "lifting"],
  ["4000", "online"],
])("a budget of %s takes the quickest exact form that fits, which is %s", async (budget, method) => {
  const file = scratch();
  const made = await answer("build", PROBLEM, "-o", file(), "--budget", budget);
  expect(made).toMatchObject({
    method,
    exact: true,
    regions: 393,
    bytes: readFileSync(file("controller.wasm")).length,
  });
  expect(made.tried.map((own) => own.method)).toEqual(["regions", "clip", "lifting", "merge", "online"]);
  await answer("export", file("controller.json"), "-o", file("again.wasm"));
  expect(readFileSync(file("again.wasm")).equals(readFileSync(file("controller.wasm")))).toBe(true);
  expect(await answer("verify", file("controller.json"))).toMatchObject({ outcome: "proven" });
});

test("--operations takes the smallest exact form within it, and shows what bytes would buy", async () => {
  const file = scratch();
  const { stdout } = await polylaw("build", PROBLEM, "-o", file(), "--operations", "300", "--no-certify");
  expect(stdout).toMatch(/\* merge .*Bytes against operations.*lifting \+ clip \(\d+, \d+\); merge .*; regions/s);
  expect(readFileSync(file("report.html"), "utf8")).toContain("under a budget of 300 operations");
  expect((await answer("export", file("controller.json"), "-o", file("c.wasm"))).operations).toBeLessThanOrEqual(300);
});

test("if nothing fits, it shows all that it tried and names the smallest size, which is then enough", async () => {
  const file = scratch();
  const within = (budget) => polylaw("reduce", "examples/infinity-norm.yaml", "-o", file("c.json"), "--budget", budget);
  const { status, stdout, stderr } = await within("100");
  expect([status, existsSync(file("c.json"))]).toEqual([1, false]);
  expect(stdout).toMatch(
    /Bytes +Worst-case operations +Cost lost +Domain kept +Proven\n.*regions.*online: it needs a quadratic cost/s,
  );
  const [, smallest] = /smallest size reached is (\d+) bytes, by clf-grid/.exec(stderr);
  expect([(await within(`${smallest - 1}`)).status, (await within(smallest)).status]).toEqual([1, 0]);
});

test("a budget counts the bytes that --no-domain-check saves, and holds when the regions are too many", async () => {
  const file = scratch();
  const args = ["reduce", PROBLEM, "-o", file("c.json"), "--budget", "4kB", "--no-certify"];
  expect(await answer(...args, "--no-domain-check")).toMatchObject({ method: "lifting" });
  expect(await answer(...args, "--max-regions", "9")).toMatchObject({ method: "online" });
});

test("the regions stay the truth of a built controller", async () => {
  const { controller, wasm, method } = await build(
    { ...doubleIntegrator, horizon: 3 },
    { certify: false, form: "explicit" },
  );
  expect([method, controller.exportAs, controller.law.kind]).toEqual(["clip", "clip", "regions"]);
  const edited = structuredClone(controller);
  edited.law.regions[evaluate(controller, [[0, 0]])[0].region].g[0] = 0.125;
  expect([rawCall(wasm, [0, 0]).u, rawCall(await toWasm(edited, { onWarning() {} }), [0, 0]).u]).toEqual([
    [0],
    [0.125],
  ]);
  const warnings = [];
  await toWasm({ ...controller, exportAs: "folding" }, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining("exported as they are")]);
});

test.each([
  [PROBLEM, [], 2, "either a method or a budget"],
  [PROBLEM, ["--method", "merge", "--budget", "4kB"], 2, "either a method or a budget"],
  [PROBLEM, ["--method", "toString"], 2, "method: must be one of"],
  [PROBLEM, ["--method", "merge", "--operations", "300"], 2, "either a method or a budget"],
  [PROBLEM, ["--operations", "2.5"], 2, "a whole number from 1"],
  [PROBLEM, ["--budget", "4 furlongs"], 2, "budget: must be a size"],
  [PROBLEM, ["--budget", "4kB", "--keep", "80"], 2, "keep: must be above 0 and at most 1"],
  [PROBLEM, ["--method", "merge", "--keep", "80%"], 2, "keep: is only for a budget"],
  [PROBLEM, ["--method", "merge", "--program", "qp"], 2, "program: is only for the method lifting"],
  [PROBLEM, ["--method", "clip", "--recover", "luck"], 2, "recover: must be clipping or separator"],
  [PROBLEM, ["--method", "merge", "--max-regions", "9"], 3, "limit of 9 regions"],
  ["examples/hybrid-quadratic.yaml", ["--method", "lifting"], 1, "regions overlap"],
  ["examples/systems/linear-2d.yaml", ["--method", "merge"], 2, "system"],
  ["packages/formats/test/fixtures/certificate-v1-quadratic.json", ["--method", "merge"], 2, "format: must be"],
])("reduce of %s with %j gives %d", async (path, flags, expected, message) => {
  const file = scratch();
  const { status, stderr } = await polylaw("reduce", path, "-o", file("c.json"), ...flags);
  expect([status, existsSync(file("c.json")), stderr]).toEqual([expected, false, expect.stringContaining(message)]);
});
