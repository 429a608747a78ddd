// The root package, installed as a user would. It needs the npm registry.
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { blocksOf, follow } from "../../../test-support/manual.js";
import { integrator } from "../../../test-support/problems.js";
import { scratch } from "../../../test-support/scratch.js";
import { shell } from "./support/shell.js";

const TIMEOUT = 400_000;

const PROGRAM = `
import { build, type Problem } from "polylaw";
import { load } from "polylaw/runtime";
const problem: Problem = ${JSON.stringify(integrator)};
// @ts-expect-error: the types must be real ones
const wrong: Problem = { ...problem, horizon: "long" };
const law = await load((await build(problem)).wasm);
console.log(law.evaluate([9]));
`;

/** A repository that holds the working tree, committed or not. */
function gitUrl(file) {
  cpSync(".", file("source"), { recursive: true, filter: (path) => !/(^|\/)(\.git|\.turbo|node_modules)$/.test(path) });
  const git = (...args) =>
    shell(file("source"), "git", "-c", "user.name=test", "-c", "user.email=test@example.com", ...args);
  git("init");
  git("add", ".");
  git("commit", "-m", "test");
  return `git+file://${file("source")}`;
}

/** `command` stands for `npx polylaw`. */
const followTutorial = (file, command) =>
  follow(blocksOf("docs/tutorial.md"), file, (line) => shell(file(), "sh", "-c", line.replace("npx polylaw", command)));

test(
  "from a tarball: the tutorial, the library and its types",
  async () => {
    const file = scratch();
    // Scripts would rewrite the builds under other tests. The git URL's test runs them.
    const packing = shell(".", "npm", "pack", "--ignore-scripts", "--json", "--pack-destination", file());
    const [{ filename }] = JSON.parse(packing);
    file("package.json", { type: "module" });
    shell(file(), "npm", "install", "--no-audit", file(filename));
    await followTutorial(file, "npx --no-install polylaw");
    const flags = "--strict --module nodenext --target es2022".split(" ");
    shell(file(), process.execPath, resolve("node_modules/typescript/bin/tsc"), ...flags, file("typed.ts", PROGRAM));
    expect(shell(file(), process.execPath, "typed.js")).toContain("-1");
  },
  TIMEOUT,
);

test(
  "from a git URL, globally: the tutorial",
  async () => {
    const file = scratch();
    shell(
      file(),
      "npm",
      "install",
      "--global",
      "--install-links",
      "--no-audit",
      "--prefix",
      file("global"),
      gitUrl(file),
    );
    mkdirSync(file("node_modules"));
    symlinkSync(file("global/lib/node_modules/polylaw"), file("node_modules/polylaw"));
    await followTutorial(file, file("global/bin/polylaw"));
  },
  TIMEOUT,
);
