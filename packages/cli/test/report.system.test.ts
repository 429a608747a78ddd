// The report in Chromium, and names in each thing that is written.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openPage, overflowOf } from "../../../test-support/browser.js";
import { scratch } from "../../../test-support/scratch.js";
import { answer } from "./support/command-line.js";

test("it opens with the verdict, fetches nothing, fits a phone, and saves its pictures", async () => {
  const file = scratch();
  const { bytes } = await answer("build", "examples/double-integrator.yaml", "-o", file());
  const { page, faults } = await openPage();
  await page.goto(pathToFileURL(file("report.html")).href);
  const verdict = await page.locator("#verdict strong").allTextContents();
  expect(verdict.slice(0, 2)).toEqual(["Proven", `${bytes.toLocaleString("en")} bytes`]);
  const ids = await page.locator("figure").evaluateAll((figures) => figures.map(({ id }) => id));
  expect(ids).toEqual(["step", "load", "sensitivity", "poles", "partition", "law", "proof", "states", "inputs"]);
  expect(await page.locator("#partition .cells path").count()).toBe(393);
  for (const width of [1200, 360]) {
    await page.setViewportSize({ width, height: 800 });
    expect(await overflowOf(page)).toBe(0);
  }
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#law a")]);
  await download.saveAs(file("law.svg"));
  await page.goto(pathToFileURL(file("law.svg")).href);
  expect(await page.evaluate(() => document.documentElement.tagName)).toBe("svg");
  expect(faults).toEqual([]);
});

test("a name stays text in HTML, SVG and C", async () => {
  const file = scratch();
  const names = { x: ["</script><i>&amp;", "*/ x /* ??/"], u: ["]]><b x='\"\\"] };
  const problem = {
    model: {
      A: [
        [1, 1],
        [0, 1],
      ],
      B: [[0], [1]],
    },
    cost: { Q: 1, R: 1 },
    horizon: 2,
    constraints: { u: { min: -1, max: 1 }, terminal: "invariant" },
    names,
    units: { x: ["</svg>", "*/ #error \\"], u: ["µ ??/"] },
  };
  await answer("build", file("<u>.json", problem), "-o", file("out"));
  await answer("report", file("out/controller.json"), "-o", file("all.svg"));
  const { page, faults } = await openPage();
  for (const name of ["out/report.html", "all-law.svg"]) {
    await page.goto(pathToFileURL(file(name)).href);
    expect(await page.locator("script, i, b, u, parsererror").count()).toBe(0);
    const labels = (await page.locator("text").allTextContents()).join("\n");
    for (const own of [...names.x, ...names.u]) expect(labels).toContain(own);
  }
  expect(faults).toEqual([]);
  const flags = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-c"];
  execFileSync("cc", [...flags, "controller.c"], { cwd: file("out") });
  expect(readFileSync(file("out/controller.h"), "utf8")).toContain("</script>");
});
