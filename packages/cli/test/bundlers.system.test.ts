// A program that imports polylaw, bundled by esbuild with no set-up, and run where there are no packages.
import { mkdirSync, symlinkSync, unlinkSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { openPage, served } from "../../../test-support/browser.js";
import { scratch } from "../../../test-support/scratch.js";
import { shell } from "./support/shell.js";

/** The route needs HiGHS, whose wasm is the only large one. Its first load fails. */
const PROGRAM = `
import { certify } from "polylaw";
const { instantiate } = WebAssembly;
let loads = 0;
WebAssembly.instantiate = (bytes, imports) =>
  bytes.length > 1e6 && ++loads === 1 ? Promise.reject(new Error("no memory")) : instantiate(bytes, imports);
const system = { states: ["x", "y"], next: ["x / 2 + y^2 / 10", "y / 2"] };
const attempt = () =>
  certify({ system, domain: { min: -1, max: 1 } }, { route: "lp" }).then(({ outcome }) => outcome, ({ message }) => message);
attempt().then(async (first) => console.log([first, await attempt(), loads].join()));
`;
const PRINTED = "no memory,proven,2";

async function bundled(name, options) {
  const file = scratch();
  mkdirSync(file("node_modules"));
  symlinkSync(resolve("."), file("node_modules/polylaw"));
  const { warnings } = await build({
    entryPoints: [file("main.js", PROGRAM)],
    bundle: true,
    outfile: file(name),
    ...options,
  });
  unlinkSync(file("node_modules/polylaw"));
  expect(warnings).toEqual([]);
  return file;
}

test.each([
  ["esm", "out.mjs"],
  ["cjs", "out.cjs"],
])("for Node, as %s", async (format, name) => {
  const file = await bundled(name, { platform: "node", format });
  expect(shell(file(), process.execPath, name).trim()).toBe(PRINTED);
});

test.each([
  ["esm", "module"],
  ["iife", "text/javascript"],
])("for a browser, as %s", async (format, type) => {
  const file = await bundled("out.js", { platform: "browser", format, minify: true });
  file(
    "index.html",
    `<meta charset="utf-8"><link rel="icon" href="data:,"><script type="${type}" src="out.js"></script>`,
  );
  const { page, faults } = await openPage();
  const printed = [];
  page.on("console", (message) => printed.push(message.text()));
  await page.goto(await served(file()));
  await expect.poll(() => printed, { timeout: 30_000 }).toEqual([PRINTED]);
  expect(faults).toEqual([]);
});
