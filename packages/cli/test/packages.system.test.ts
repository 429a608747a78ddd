// Each workspace, packed and installed on its own. It needs the npm registry.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { publint } from "publint";
import { build } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openPage, served } from "../../../test-support/browser.js";
import { blocksOf, expectPrinted } from "../../../test-support/manual.js";
import { scratch } from "../../../test-support/scratch.js";
import { shell } from "./support/shell.js";

const manifestOf = (name) => JSON.parse(readFileSync(`packages/${name}/package.json`, "utf8"));
const names = readdirSync("packages").filter((name) => !manifestOf(name).private);
const exampleOf = (name) => blocksOf(`packages/${name}/README.md`)[0].code;

const tarballs = mkdtempSync(join(tmpdir(), "polylaw-"));
const tarballOf = (name) => join(tarballs, `polylaw-${name}-${manifestOf(name).version}.tgz`);
beforeAll(() => {
  shell(".", "npm", "pack", ...names.map((name) => `--workspace=packages/${name}`), "--pack-destination", tarballs);
});
afterAll(() => rmSync(tarballs, { recursive: true }));

const siblingsOf = (name) =>
  Object.keys(manifestOf(name).dependencies ?? {}).flatMap((own) => own.split("@polylaw/").slice(1));

function installed(...wanted) {
  const file = scratch();
  const needed = new Set(wanted);
  for (const name of needed) for (const sibling of siblingsOf(name)) needed.add(sibling);
  file("package.json", { type: "module" });
  shell(file(), "npm", "install", "--no-audit", "--prefer-offline", ...[...needed].map(tarballOf));
  return file;
}

test.each(names)("%s passes publint, and its README's example runs with what it declares", async (name) => {
  const file = installed(name);
  const { messages } = await publint({ pkgDir: file(`node_modules/@polylaw/${name}`), pack: false, level: "warning" });
  expect(messages).toEqual([]);
  expectPrinted(exampleOf(name), shell(file(), process.execPath, file("main.js", exampleOf(name))));
});

test("the types of every entry point resolve", () => {
  const file = installed(...names);
  const entries = names.flatMap((name) => Object.keys(manifestOf(name).exports).map((path) => name + path.slice(1)));
  const program = entries.map((entry, k) => `export * as entry${k} from "@polylaw/${entry}";`).join("\n");
  const flags = "--strict --noEmit --module nodenext --target es2023".split(" ");
  const tsc = resolve("node_modules/typescript/bin/tsc");
  expect(shell(file(), process.execPath, tsc, ...flags, file("main.ts", program))).toBe("");
});

test("runtime, geometry and parametric work in a Vite page with no set-up", async () => {
  const file = installed("runtime", "geometry", "parametric");
  shell(".", process.execPath, "dist/polylaw.js", "build", "examples/double-integrator.yaml", "-o", file("public"));
  for (const name of ["runtime", "geometry", "parametric"]) file(`${name}.js`, exampleOf(name));
  file(
    "index.html",
    `<link rel="icon" href="data:,"><script type="module">
    import "./geometry.js";
    import "./parametric.js";
    import { inputAt } from "./runtime.js";
    console.log(...(await inputAt(await (await fetch("controller.wasm")).arrayBuffer(), [-20, 3])));
    </script>`,
  );
  await build({ root: file(), configFile: false, logLevel: "error" });
  const { page, faults } = await openPage();
  const printed = [];
  page.on("console", (message) => printed.push(message.text()));
  await page.goto(await served(file("dist")));
  await expect.poll(() => printed, { timeout: 20_000 }).toEqual(["4", "3", "2"]);
  expect(faults).toEqual([]);
});
