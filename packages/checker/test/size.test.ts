// What makes the checker small enough to audit.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const SOURCE = "packages/checker/src";
const files = readdirSync(SOURCE, { recursive: true }).filter((name) => name.includes("."));
const text = files.map((name) => readFileSync(`${SOURCE}/${name}`, "utf8")).join("");

test("it has at most 3,500 lines, all of TypeScript", () => {
  expect(files.filter((name) => !name.endsWith(".ts"))).toEqual([]);
  expect(text.match(/\n/g).length).toBeLessThanOrEqual(3500);
});

test("it has no dependency and no wasm, as a package or as a command", () => {
  const keys = Object.keys(JSON.parse(readFileSync("packages/checker/package.json", "utf8")));
  expect(keys.filter((key) => /dependencies/i.test(key))).toEqual([]);
  for (const code of [text, readFileSync("dist/polylaw-check.js", "utf8")]) {
    const imported = [...code.matchAll(/(?:from|import) "([^".][^"]*)"/g)].map(([, name]) => name);
    expect(imported.toSorted()).toEqual(["node:fs", "node:util"]);
    expect(code).not.toMatch(/WebAssembly|\.wasm|\b(?:import|require|eval)\(/);
  }
  expect(text).not.toMatch(/from "(?:\.\.\/){2}/);
});
