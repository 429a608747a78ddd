import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { parseProblem } from "@polylaw/formats";
import { expect, test } from "vitest";
import { outlineOf } from "../src/editor/outline.js";
import { changesFor, tunablesOf } from "../src/tuning/tunables.js";
import { fragmentOf, workOf } from "../src/work/link.js";
import { withPlant } from "../src/work/with-plant.js";
import { settingsOf } from "../src/work/work.js";

function slid(text, name, value) {
  const tunable = tunablesOf(text).tunables.find((own) => own.name === name);
  const edit = (own, { from, to, insert }) => own.slice(0, from) + insert + own.slice(to);
  return changesFor(text, tunable, value).reduceRight(edit, text);
}

test("the outline follows indentation and braces, past comments and MATLAB's brackets", () => {
  const text = 'a: # x: 1\n  b: diag([1, 2]) # c\n  c: { d: [0 1; 2 3], "e":4 }\nf: g';
  expect(outlineOf(text).map(({ path, from, to }) => [path.join("."), text.slice(from, to)])).toEqual([
    ["a", 'b: diag([1, 2]) # c\n  c: { d: [0 1; 2 3], "e":4 }'],
    ["a.b", "diag([1, 2])"],
    ["a.c", '{ d: [0 1; 2 3], "e":4 }'],
    ["a.c.d", "[0 1; 2 3]"],
    ["a.c.e", "4"],
    ["f", "g"],
  ]);
});

test.each([
  ["cost: { Q: 1, R: 1e-4 } # R: 2", "R", "cost: { Q: 1, R: 3 } # R: 2"],
  ["cost:\n  Q: diag([10 0.5])", "Q, entry 2", "cost:\n  Q: diag([10 3])"],
  ["cost: { Q: 0.1*eye(2) }", "Q", "cost: { Q: 3*eye(2) }"],
  ["cost: { Q: [2 -0.1; -0.1 1] }", "Q, times", "cost: { Q: [6 -0.3; -0.3 3] }"],
  ["constants: { q: 5 }\ncost: { Q: [q, 1] }", "constant q", "constants: { q: 3 }\ncost: { Q: [q, 1] }"],
  ["sensors: { Q: 1 }\ncost: { Q: 2 }", "Q", "sensors: { Q: 1 }\ncost: { Q: 3 }"],
  ["horizon:\n  prediction: 9\n  control: 2", "control", "horizon:\n  prediction: 9\n  control: 3"],
])("a slider edits only its own numbers in %j", (text, name, edited) => expect(slid(text, name, 3)).toBe(edited));

test.each(["1/3", "[1 -2*4]", "[1-2; 3]", "[1 - 2; 3]"])("the formula %s has no slider", (weight) =>
  expect(tunablesOf(`cost: { Q: ${weight} }`)).toEqual({ tunables: [], fixed: ["Q"] }),
);

test("in each example, the first slider changes the cost and nothing else", () => {
  const texts = readdirSync("examples")
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => readFileSync(`examples/${name}`, "utf8"))
    .filter((text) => /^model:/m.test(text));
  expect(texts.length).toBeGreaterThan(30);
  for (const text of texts) {
    const edited = slid(text, tunablesOf(text).tunables[0].name, 77);
    const [before, after] = [text, edited].map((own) => parseProblem(own, { onWarning() {} }));
    expect(after.cost.Q[0][0]).toBe(77);
    expect({ ...after, cost: { ...after.cost, Q: before.cost.Q } }).toEqual(before);
  }
});

test("a data file replaces only the model, and not if it is named already", () => {
  expect(withPlant("a b.mat", "# c\nmodel:\n  A: 1\n  B: 1\nhorizon: 2")).toBe(
    '# c\nmodel: { file: "a b.mat" }\nhorizon: 2',
  );
  expect(withPlant("p.npz", "model: { file: data/p.npz, A: Ad }")).toBe("model: { file: data/p.npz, A: Ad }");
});

test("a link gives back its work, and is refused if it is cut short or too large", async () => {
  const work = { text: "# θ <b> &\n", settings: settingsOf({ budget: "4kB", prove: false, gain: 7 }) };
  const fragment = await fragmentOf(work);
  expect(await workOf(fragment)).toEqual({ ...work, settings: { ...work.settings, gain: "" } });
  expect(await workOf("#other")).toBeUndefined();
  for (const cut of [1, 4, 12]) await expect(workOf(fragment.slice(0, -cut))).rejects.toThrow("cut short");
  const long = { text: " ".repeat(100_000) };
  await expect(fragmentOf(long)).rejects.toThrow("too large for a link");
  await expect(workOf(`#problem=${gzipSync(JSON.stringify(long)).toString("base64url")}`)).rejects.toThrow("too large");
  await expect(workOf(`#problem=${"A".repeat(8000)}`)).rejects.toThrow("too large");
});
