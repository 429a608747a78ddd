// The root package, installed as a user would. It needs the npm registry.
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { integrator } from "../../../test-support/problems.js";
import { scratch } from "./support/scratch.js";

const TIMEOUT = 400_000;
// The settings of the npm that runs the tests are not a user's.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|command|package|lifecycle)/.test(name)),
);
const shell = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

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

function expectCommandWorks(file, ...command) {
  const output = shell(file(), ...command, "build", resolve("examples/double-integrator.yaml"), "-o", "out", "--json");
  expect(JSON.parse(output).regions).toBe(393);
}

test(
  "from a tarball: the command, the library and its types",
  () => {
    const file = scratch();
    const [{ filename }] = JSON.parse(shell(".", "npm", "pack", "--json", "--pack-destination", file()));
    file("package.json", { type: "module" });
    shell(file(), "npm", "install", "--no-audit", file(filename));
    expectCommandWorks(file, "npx", "--no-install", "polylaw");
    const flags = "--strict --module nodenext --target es2022".split(" ");
    shell(file(), process.execPath, resolve("node_modules/typescript/bin/tsc"), ...flags, file("main.ts", PROGRAM));
    expect(shell(file(), process.execPath, "main.js")).toContain("-1");
  },
  TIMEOUT,
);

test(
  "from a git URL, globally",
  () => {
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
    expectCommandWorks(file, file("global/bin/polylaw"));
  },
  TIMEOUT,
);
