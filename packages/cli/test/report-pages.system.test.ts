// The reports of five kinds of build, as Chromium lays them out: wide, on a phone, and dark.
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openPage, overflowOf } from "../../../test-support/browser.js";
import { doubleIntegrator } from "../../../test-support/problems.js";
import { scratch } from "../../../test-support/scratch.js";
import { answer } from "./support/command-line.js";

async function opened(file, ...args) {
  const built = await answer("build", ...args, "-o", file("out"));
  const { page, faults } = await openPage();
  await page.goto(pathToFileURL(file("out/report.html")).href);
  const ids = await page.locator("figure").evaluateAll((figures) => figures.map(({ id }) => id));
  return { built, page, faults, ids };
}

/** The least size of any text in a picture; and the texts that pass the edge of their picture, or the screen's. */
const layoutOf = (page) =>
  page.evaluate(() => {
    const texts = [...document.querySelectorAll("svg text")];
    const isCut = (element, frame) => {
      const [own, outer] = [element, frame].map((each) => each.getBoundingClientRect());
      return own.left < outer.left - 1 || own.right > outer.right + 1;
    };
    const sizeOf = (text) =>
      Number.parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b);
    const cells = [...document.querySelectorAll("tbody :is(td, th)")];
    const cut = [
      ...texts.filter((text) => isCut(text, text.closest("figure > svg"))),
      ...cells.filter((cell) => isCut(cell, cell.closest(".table")) || cell.scrollWidth > cell.clientWidth + 1),
    ];
    return { least: Math.min(...texts.map(sizeOf)), cut: cut.map(({ textContent }) => textContent) };
  });

/** WCAG's least ratio between any text and its paper, and that paper's luminance. */
const contrastOf = (page) =>
  page.evaluate(() => {
    const luminanceOf = (colour) => {
      const [r, g, b] = colour.match(/\d+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
      return 0.2126 * r + 0.7152 * g + 0.0722 * b;
    };
    const all = (selector, key) =>
      [...document.querySelectorAll(selector)].map((own) => luminanceOf(getComputedStyle(own)[key]));
    const papers = [...all("figure > svg > rect", "fill"), ...all("figure, .card, .chosen, body", "backgroundColor")];
    const inks = new Set([...all("svg text", "fill"), ...all("h1, h2, p, td, a, code, small", "color")]);
    const ratios = papers.flatMap((paper) =>
      [...inks].map((ink) => (Math.max(ink, paper) + 0.05) / (Math.min(ink, paper) + 0.05)),
    );
    return { ratio: Math.min(...ratios), paper: Math.max(...papers) };
  });

async function expectLegible({ page, faults }) {
  for (const width of [1200, 890, 390]) {
    await page.setViewportSize({ width, height: 800 });
    const { least, cut } = await layoutOf(page);
    expect({ width, cut, overflow: await overflowOf(page) }).toEqual({ width, cut: [], overflow: 0 });
    expect(least).toBeGreaterThanOrEqual(10);
  }
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const { ratio, paper } = await contrastOf(page);
    expect(ratio).toBeGreaterThan(4.4);
    expect(paper < 0.1).toBe(colorScheme === "dark");
  }
  expect(faults).toEqual([]);
}

/** The colour on top at a point of a picture's plane. */
const paintAt = (page, id, point) =>
  page.locator(`#${id} [data-ranges]`).evaluate((frame, [x, y]) => {
    frame.scrollIntoView({ block: "center" });
    const [left, right, bottom, top] = frame.dataset.ranges.split(" ").map(Number);
    const box = frame.getBoundingClientRect();
    const mark = document.elementFromPoint(
      box.left + (box.width * (x - left)) / (right - left),
      box.top + (box.height * (top - y)) / (top - bottom),
    );
    return { name: mark.getAttribute("class"), fill: getComputedStyle(mark).fill.match(/\d+/g)?.map(Number) };
  }, point);

test("a regulator: zero and saturation have their own colours, runs a legend, and a long name its unit", async () => {
  const file = scratch();
  const names = { x: ["the position of the carriage along the rail, from its home switch", "speed"] };
  const problem = { ...doubleIntegrator, horizon: 3, names, units: { x: ["mm", "mm/s"] } };
  const report = await opened(file, file("rail.json", problem));
  const { page, ids } = report;
  expect(ids.slice(0, 4)).toEqual(["step", "load", "sensitivity", "poles"]);
  expect(ids).not.toContain("methods");
  const [red, , blue] = (await paintAt(page, "law", [0, 0])).fill;
  expect(Math.abs(red - blue)).toBeLessThan(20);
  expect(await paintAt(page, "law", [0, 3.2])).toMatchObject({ name: "saturated" });
  expect(await page.locator("#proof text").allTextContents()).toEqual(
    expect.arrayContaining(["run 1", "run 4", expect.stringMatching(/^the position.*… \(mm\)$/)]),
  );
  await expectLegible(report);
});

test("a tracking loop with an observer leads with a step that simulate repeats, and a saved picture has its slice", async () => {
  const file = scratch();
  const report = await opened(file, "examples/offset-free.yaml", "--no-certify");
  const { page } = report;
  const [, to] = /from 0 to ([\d.]+)\./.exec(await page.locator("#step figcaption").textContent());
  const flags = ["--reference", to, "--steps", "200", "--precision", "f64"];
  const [{ settlingTime, overshoot }] = (await answer("simulate", file("out/controller.json"), ...flags)).metrics
    .responses;
  expect(await page.locator(".card strong").first().textContent()).toBe(`Settles in ${settlingTime} s`);
  expect(await page.locator('#step [data-heading="Overshoot"]').textContent()).toBe(`${(100 * overshoot).toFixed(1)}%`);
  expect(await page.locator("#step .reference").count()).toBe(1);
  expect(await page.locator("#poles text").allTextContents()).toContain("observer");
  await expectLegible(report);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#law a")]);
  await download.saveAs(file("law.svg"));
  await page.goto(pathToFileURL(file("law.svg")).href);
  expect((await page.locator("text").allTextContents()).join(" ")).toMatch(/slice at previous u1 = .*offset1 = 0/);
});

test("an online law has its runs, its iterations and a sampled slice", async () => {
  const report = await opened(scratch(), "examples/cruise-control.yaml", "--form", "online", "--no-certify");
  const { built, page, ids } = report;
  expect(ids).toEqual(expect.arrayContaining(["step", "partition", "law", "iterations", "states"]));
  expect(await paintAt(page, "partition", [1, 1])).toMatchObject({ name: "feasible" });
  const [, most, limit] = /the most is (\d+)\. The solver stops after (\d+)/.exec(
    await page.locator("#iterations figcaption").textContent(),
  );
  expect(Number(limit)).toBe(built.tried[0].figures.iterations);
  expect(Number(most)).toSatisfy((count) => count > 1 && count <= Number(limit));
  await expectLegible(report);
});

test("a guarantee has its set points, its cost and its saturation", async () => {
  const file = scratch();
  const problem = {
    model: { ...doubleIntegrator.model, C: [[1, 0]] },
    tracking: true,
    guarantee: true,
    cost: { Q: 1, R: 1 },
    horizon: 4,
    constraints: { u: { min: -1, max: 1 }, x: { min: [-5, -2], max: [5, 2] } },
    domain: { reference: { min: -6, max: 6 } },
  };
  const report = await opened(file, file("guaranteed.json", problem), "--precision", "f32");
  const { built, page } = report;
  const { min, max } = built.proof.rounded.setpoints;
  const [from, to] = (await page.locator("#setpoints td").allTextContents()).map(Number);
  for (const gap of [from - min[0], max[0] - to]) expect(gap).toSatisfy((own) => own >= 0 && own < 0.01);
  expect(await page.locator("#verdict .card").first().textContent()).toContain(`has ${built.guarantee.rows} rows`);
  expect(await paintAt(page, "law", [3, 0])).toMatchObject({ name: "saturated" });
  expect(await page.locator('#forms [data-heading="Proven"]').textContent()).toBe(
    `${built.proof.rounded.claim}; checked at samples`,
  );
  await expectLegible(report);
});

test("a budget: the forms are sorted and apart, the lost domain is drawn, and a row's command makes it", async () => {
  const file = scratch();
  const report = await opened(file, file("my plant's.json", { ...doubleIntegrator, horizon: 4 }), "--budget", "1300");
  const { built, page } = report;
  const sizes = (await page.locator('#forms [data-heading="Bytes"]').allTextContents()).map(Number);
  expect(sizes).toEqual(built.tried.flatMap(({ bytes }) => bytes ?? []).sort((a, b) => a - b));
  expect(await page.locator("#forms p").first().textContent()).toMatch(
    new RegExp(`^Chosen: ${built.steps}.*nearest to the optimum`),
  );
  expect(await page.locator("#methods text").allTextContents()).toContain("budget: 1,300 bytes");
  const boxes = await page
    .locator(".method")
    .evaluateAll((all) => all.map((own) => own.getBoundingClientRect().toJSON()));
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  expect(boxes).toHaveLength(sizes.length);
  expect(boxes.filter((box, k) => boxes.slice(0, k).some((other) => overlap(box, other)))).toEqual([]);

  const [lost, kept] = await page.locator("#lost :is(.lost, .kept)").evaluateAll((paths) =>
    paths.map((path) => {
      const rings = path
        .getAttribute("d")
        .split("Z")
        .map((ring) => [...ring.matchAll(/([\d.]+) ([\d.]+)/g)]);
      const terms = rings.flatMap((ring) => ring.map(([, x, y], k) => x * ring.at(k - 1)[2] - y * ring.at(k - 1)[1]));
      return Math.abs(terms.reduce((sum, term) => sum + term));
    }),
  );
  expect(built.domainKept.value).toBeLessThan(0.97);
  expect(Math.abs(kept / lost - built.domainKept.value)).toBeLessThan(0.01);

  const run = (command) =>
    execFileSync("sh", ["-c", `polylaw() { node "$CLI" "$@" --json; }; ${command}`], {
      cwd: file(),
      env: { ...process.env, CLI: resolve("dist/polylaw.js") },
      stdio: "pipe",
    });
  expect(JSON.parse(run(await page.locator(".chosen code").textContent())).bytes).toBe(built.bytes);
  run(await page.locator("code", { hasText: "regions.wasm" }).textContent());
  expect(statSync(file("regions.wasm")).size).toBe(built.tried.find(({ method }) => method === "regions").bytes);
  await expectLegible(report);
});
