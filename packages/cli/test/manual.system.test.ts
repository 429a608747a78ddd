// The code in the docs, run against the bundle. installs.system.test.ts follows the tutorial.
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { blocksOf, expectPrinted, follow } from "../../../test-support/manual.js";
import { scratch } from "../../../test-support/scratch.js";
import { parseProblem, solve } from "../src/index.js";
import { answer } from "./support/command-line.js";

const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith(".md"),
);
const plant = blocksOf("README.md").find(({ name }) => name === "plant.yaml").code;
const isRun = ({ language, code }) => ["js", "ts"].includes(language) || (language === "sh" && code.startsWith("npx"));

/** What the pages take a reader to have: a plant, its build, and the examples. */
async function readersFolder() {
  const file = scratch();
  mkdirSync(file("node_modules"));
  symlinkSync(resolve("."), file("node_modules/polylaw"));
  cpSync("examples", file("examples"), { recursive: true });
  cpSync("examples/points.csv", file("points.csv"));
  await answer("build", file("plant.yaml", plant.replace("horizon: 10", "horizon: 4")), "-o", file("out"));
  cpSync(file("out"), file(), { recursive: true });
  return file;
}

test.each(pages.filter((path) => !path.includes("tutorial") && blocksOf(path).some(isRun)))("%s runs", async (path) => {
  const file = await readersFolder();
  const shell = (line) =>
    execSync(line.replace(/npx (polylaw(-check)?)/, "node node_modules/polylaw/dist/$1.js"), {
      cwd: file(),
      encoding: "utf8",
      stdio: "pipe",
    });
  const blocks = blocksOf(path).filter((block) => block.name || isRun(block));
  await follow(blocks, file, shell);
  const fetching = 'const fetch = async (name) => new Response((await import("node:fs")).readFileSync(name));\n';
  for (const { code } of blocks.filter(({ language }) => ["js", "ts"].includes(language)))
    expectPrinted(code, shell(`node ${file("main.mjs", fetching + code)}`));
});

const problems = pages.flatMap((path) =>
  blocksOf(path).filter(({ language, code }) => language === "yaml" && /^(horizon|mpqp):/m.test(code)),
);
test.each(problems)("problem %# solves", async ({ code }) => {
  expect((await solve(parseProblem(code))).law.regions.length).toBeGreaterThan(1);
});

test("each link leads to a file, and to a heading in it", () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-");
  for (const path of pages) {
    for (const [, target, anchor] of readFileSync(path, "utf8").matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const text = readFileSync(target ? resolve(path, "..", target) : path, "utf8");
      if (anchor) expect(text.match(/^#.*/gm).map(anchorOf), `${path}: ${target}`).toContain(anchor);
    }
  }
});

test("the README's picture is the one that Polylaw draws", async () => {
  const file = scratch();
  await answer("report", "examples/double-integrator.yaml", "-o", file("a.svg"), "--picture", "partition");
  const labels = (path) =>
    readFileSync(path, "utf8")
      .match(/(?<=>)[^<]+/g)
      .sort();
  expect(labels("docs/partition.svg")).toEqual(labels(file("a.svg")));
});
