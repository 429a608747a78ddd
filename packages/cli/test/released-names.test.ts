// A program that was written against a release keeps compiling and running. Names are added to the list, and never removed.
import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../../test-support/scratch.js";

const released = Object.entries(
  JSON.parse(readFileSync(new URL("fixtures/released-names.json", import.meta.url), "utf8")),
);
const listed = (names) => names.split(" ").filter(Boolean);

test.each(released)("%s exports each of its released values", async (entry, { values }) => {
  const own = await import(entry);
  expect(listed(values).filter((name) => own[name] === undefined)).toEqual([]);
});

test("each released type can still be imported", () => {
  const file = scratch();
  symlinkSync(resolve("node_modules"), file("node_modules"), "junction");
  const imports = released.map(
    ([entry, { types }], k) =>
      `import type { ${listed(types).map((name) => `${name} as ${name}${k}`)} } from "${entry}";`,
  );
  const flags = "--noEmit --skipLibCheck --module nodenext --target es2023".split(" ");
  const tsc = [resolve("node_modules/typescript/bin/tsc"), ...flags, file("main.mts", imports.join("\n"))];
  expect(spawnSync(process.execPath, tsc, { cwd: file(), encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
});
