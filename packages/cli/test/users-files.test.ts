import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";
import { answer, polylaw } from "./support/command-line.js";

const text = (path) => readFileSync(path, "utf8");
const REST = "cost: { Q: 1, R: 1 }\nhorizon: 1\nconstraints: { u: { min: -1, max: 1 } }\ndomain: { min: -2, max: 2 }\n";

test("init writes a problem that builds and is proven, and never replaces one", async () => {
  const file = scratch();
  await answer("init", file("cart.yaml"));
  expect(JSON.parse(text(file("polylaw.schema.json"))).$schema).toBeDefined();
  expect((await answer("build", file("cart.yaml"), "-o", file("out"))).proof.outcome).toBe("proven");
  file("cart.yaml", "mine");
  expect(await polylaw("init", file("cart.yaml"))).toMatchObject({ status: 2 });
  expect(text(file("cart.yaml"))).toBe("mine");
});

test("a data file is found beside its problem, leaves no path behind, and is never written over", async () => {
  const file = scratch();
  mkdirSync(file("data"));
  copyFileSync("packages/formats/test/fixtures/arrays/compressed.mat", file("data/plant.mat"));
  const plain = "{ A: [1 .5 0; 0 1 .25; -1/8 0 .75], B: [0 1; 2 0; 3 -4], C: [1 0 .5] }";
  await answer("solve", file("plain.yaml", `model: ${plain}\n${REST}`), "-o", file("plain.json"));
  const problem = file("data/problem.yaml", `model: { file: plant.mat }\n${REST}`);
  await answer("solve", problem, "-o", file("data.json"));
  expect(text(file("data.json"))).toBe(text(file("plain.json")));
  expect(await polylaw("solve", problem, "-o", file("data/plant.mat"))).toMatchObject({ status: 2 });
});

test.each([
  ["model:\n  A: [1 2; 3]\n  B: [0; 1]\n", /bad\.yaml: line 2: model\.A/],
  ["model:\n  A: [1 0; 0 1]\n  B: [0; 1; 2]\n", /bad\.yaml: line 3: model\.B/],
  ["\nmodel: { file: none.mat }\n", /bad\.yaml: line 2: .*none\.mat/],
])("%j is refused at its line", async (model, message) => {
  const file = scratch();
  const { status, stderr } = await polylaw("build", file("bad.yaml", model + REST), "-o", file("out"));
  expect([status, existsSync(file("out"))]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test("names that look like formulas stay text in CSV, which reads back", async () => {
  const file = scratch();
  const names = 'names: { x: ["=1+1", "a,\\"b"], u: ["@cmd"] }\n';
  await answer("solve", file("p.yaml", `model: { A: [1 1; 0 1], B: [0; 1] }\n${names}${REST}`), "-o", file("c.json"));
  const { stdout } = await polylaw("simulate", file("c.json"), "--from", "1,0", "--steps", "1");
  expect(stdout.split("\n")[0]).toBe(`step,'=1+1,"a,""b",'@cmd`);
  const { results } = await answer("eval", file("c.json"), file("run.csv", stdout));
  expect(results[0].u).toEqual([Number(stdout.split("\n")[1].split(",")[3])]);
});

test("report writes a page, every picture, or one", async () => {
  const file = scratch();
  const stored = "packages/formats/test/fixtures/controller-v1-named.json";
  const { pictures, files } = await answer("report", stored, "-o", file("a.svg"));
  const beside = ["law", "proof", "states", "inputs", "step", "load", "sensitivity", "poles"];
  expect(pictures).toEqual(["partition", ...beside]);
  expect(files).toEqual([file("a.svg"), ...beside.map((name) => file(`a-${name}.svg`))]);
  expect(text(file("a.svg"))).toMatch(/>position \(m\)<.*>speed \(m\/s\)</);
  await answer("report", stored, "-o", file("b.svg"), "--picture", "law", "--axes", "speed,1");
  expect(text(file("b.svg"))).toMatch(/>speed \(m\/s\)<.*>position \(m\)<.*force \(N\)/);
  for (const flags of [
    ["a.png"],
    ["c.svg", "--picture", "none"],
    ["c.html", "--budget", "1kB"],
    ["c.html", "--at", "1"],
  ])
    expect(await polylaw("report", stored, "-o", file(flags[0]), ...flags.slice(1))).toMatchObject({ status: 2 });
});

test.each(["tracking", "time-varying", "variable-bounds", "hybrid-quadratic", "binary-program", "robust"])(
  "the report of %s has its law",
  async (name) => {
    const file = scratch();
    await answer("solve", `examples/${name}.yaml`, "-o", file("c.json"));
    expect((await answer("report", file("c.json"), "-o", file("r.html"))).pictures).toContain("law");
    expect(text(file("r.html")).replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|Infinity|undefined/);
  },
);

const SCALAR = `model: { A: 1, B: 1 }\n${REST}`;

test.each([
  ["motor.c", "motor.h"],
  ["motor.js", "motor.d.ts"],
  ["motor.mjs", "motor.d.mts"],
])("export to %s replaces %s only if Polylaw wrote it", async (output, companion) => {
  const file = scratch();
  await answer("solve", file("p.yaml", SCALAR), "-o", file("c.json"));
  const exported = () => polylaw("export", file("c.json"), "-o", file(output));
  const mine = "/* Mine. It calls a controller, written by Polylaw. */\n// A controller, written by Polylaw.\n";
  file(companion, mine);
  expect(await exported()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`${companion}: was not written`),
  });
  expect([text(file(companion)), existsSync(file(output))]).toEqual([mine, false]);
  rmSync(file(companion));
  await exported();
  const own = text(file(companion));
  // As an editor on Windows may leave it.
  file(companion, `\uFEFF${own.replaceAll("\n", "\r\n")}`);
  expect([(await exported()).status, text(file(companion))]).toEqual([0, own]);
});

test.each(["controller.c", "controller.h"])("build replaces %s only if Polylaw wrote it", async (name) => {
  const file = scratch();
  const built = () => polylaw("build", file("p.yaml", SCALAR), "-o", file());
  file(name, "int mine;\n");
  expect(await built()).toMatchObject({ status: 2, stderr: expect.stringContaining(`${name}: was not written`) });
  expect([text(file(name)), readdirSync(file()).sort()]).toEqual(["int mine;\n", [name, "p.yaml"]]);
  rmSync(file(name));
  expect([(await built()).status, (await built()).status]).toEqual([0, 0]);
});
