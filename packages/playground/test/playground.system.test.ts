import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseController, parseProblem } from "@polylaw/formats";
import { reduce, simulateStep } from "@polylaw/reduce";
import { load } from "@polylaw/runtime";
import { build, createServer } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { openFirefoxPage, openPage, overflowOf, served } from "../../../test-support/browser.js";
import { scratch } from "../../../test-support/scratch.js";
import { fragmentOf } from "../src/work/link.js";

const root = "packages/playground";
const site = mkdtempSync(join(tmpdir(), "polylaw-site-"));
beforeAll(() => build({ root, logLevel: "error", build: { outDir: site } }));
afterAll(() => rmSync(site, { recursive: true }));

const PATIENCE = { timeout: 120_000 };
const example = (name) => readFileSync(`examples/${name}.yaml`, "utf8");
const SMALL = example("double-integrator").replace("horizon: 10", "horizon: 2");
const fragment = (text, settings = { prove: false }) => fragmentOf({ text, settings });

// These serve both browsers' pages.
const until = (page, state) => page.waitForSelector(`body[data-state=${state}]`, PATIENCE);
const untilRun = (page) => page.waitForSelector("body:is([data-run=quick], [data-run=built])", PATIENCE);
const textsOf = (page, selector) => page.$$eval(selector, (all) => all.map((own) => own.textContent));
const textOf = async (page) => (await textsOf(page, ".cm-line")).join("\n");
const cells = (page) => page.$$eval("#partition .cells path", (all) => all.length);
const curve = (page, kind) => page.$eval(`#charts .${kind}`, (own) => own.getAttribute("d"));
const figures = async (page, kind = "run") => (await textsOf(page, `#metrics .${kind} td`)).slice(1, 5).map(parseFloat);

const eventually = (read) => expect.poll(read, PATIENCE);
const slider = (page, name) => page.getByRole("slider", { name, exact: true });

/** With no text, it is the page as it first opens. */
async function opened(text, settings, width) {
  const { page, faults } = await openPage(width);
  page.setDefaultTimeout(PATIENCE.timeout);
  onTestFinished(() => expect(faults).toEqual([]));
  await page.goto((await served(site, "/any/folder/")) + (text ? await fragment(text, settings) : ""));
  if (text) await page.waitForSelector("#notice");
  return page;
}

async function write(page, text) {
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await eventually(() => textOf(page)).toBe(text);
}

async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText(name, { exact: true }).click()]);
  return readFileSync(await download.path());
}

async function answerAt(page, state) {
  await page.$eval("#answer", (own) => own.replaceChildren());
  await page.fill("#state", state);
  await page.press("#state", "Enter");
  return (await page.waitForSelector("#answer")).textContent();
}

async function clickPartition(page) {
  const frame = page.locator("#partition [data-ranges]:visible");
  await frame.evaluate((own) => own.scrollIntoView({ block: "end" }));
  const { x, y, width, height } = await frame.boundingBox();
  await page.mouse.click(x + 0.52 * width, y + 0.55 * height);
  await page.waitForSelector("#runs figure");
}

const pathOf = async (page) =>
  (await page.getAttribute("#path path", "d"))
    .slice(1)
    .split(" ")
    .map((own) => own.split(",").map(Number));

/** The page's figures have three digits, but for the steady error's two. */
function expectFigures(shown, { riseTime, settlingTime, overshoot }, { steadyError }) {
  const rounded = (value, digits) => (value === null ? NaN : Number(value.toPrecision(digits)));
  const percent = rounded(Number((100 * overshoot).toFixed(1)), 3);
  expect(shown).toEqual([rounded(riseTime, 3), rounded(settlingTime, 3), percent, rounded(steadyError, 2)]);
}

test("the static build: run, download, edit, cancel and shrink", async () => {
  const text = example("double-integrator");
  const page = await opened(text, { prove: true });
  await until(page, "done");
  expect(await cells(page)).toBe(393);
  expect(await page.textContent("#verdict strong")).toBe("Proven");

  await clickPartition(page);
  const state = (await page.inputValue("#state")).split(",").map(Number);
  const [u] = (await load(await downloaded(page, "controller.wasm"))).evaluate(state);
  expect(Number(/= \D*?(-?[\d.]+)/.exec(await page.textContent("#answer"))[1])).toBeCloseTo(u, 3);
  expect(`${await downloaded(page, "controller.c")}`).toContain("controller_evaluate");
  expect(await answerAt(page, "1000, 0")).toContain("outside the domain");

  await write(page, text.replace(/horizon: \d+/, "horizon: soon"));
  await until(page, "stopped");
  const line = text.split("\n").findIndex((own) => own.startsWith("horizon")) + 1;
  expect((await textsOf(page, ".cm-lintRange-error")).join("")).toBe("horizon: soon");
  expect(await page.textContent("#error")).toContain(`line ${line}: horizon`);

  await write(page, text.replace(/horizon: \d+/, "horizon: 90"));
  await page.waitForSelector("#progress[value]");
  await page.click("#cancel");
  expect(await page.textContent("#status")).toBe("Cancelled.");
  expect(await answerAt(page, "1, 0")).toContain("has not been built");

  await page.uncheck("#prove");
  await write(page, text.replace(/horizon: \d+/, "horizon: 4"));
  await until(page, "done");
  expect(await cells(page)).toBeLessThan(200);
  expect(await page.textContent("#verdict .card")).toContain("Tick Prove");
  await page.fill("#budget", "1,300 bytes");
  await until(page, "done");
  const { length } = await downloaded(page, "controller.wasm");
  expect(length).toBeLessThanOrEqual(1300);
  expect(await page.textContent('#choice .chosen [data-heading="Bytes"]')).toBe(`${length}`);
  await page.fill("#budget", "lots");
  await eventually(() => page.textContent("#build-fault")).toContain("budget: must be a size");

  await page.setViewportSize({ width: 360, height: 800 });
  await eventually(() => overflowOf(page)).toBe(0);
});

test("work outlasts a reload, the list of examples, a link and a refused file", async () => {
  const page = await opened(SMALL);
  const markup = "<img src=x onerror=alert(1)>";
  const mine = `${SMALL}names: { x: ["${markup}", b] }\n`;
  await write(page, mine);
  await page.fill("[name=gain]", "1.25");
  await page.focus("#example");
  for (const _ of [1, 2, 3]) await page.keyboard.press("ArrowDown");
  expect(await textOf(page)).toBe(example(await page.inputValue("#example")));
  await page.click("#undo");
  await page.reload();
  expect([await textOf(page), await page.inputValue("[name=gain]")]).toEqual([mine, "1.25"]);
  expect(`${await downloaded(page, "Download YAML")}`).toBe(mine);

  await page.click("#share");
  const link = await (await page.waitForSelector("#link")).inputValue();
  await write(page, "# later");
  await page.fill("[name=gain]", "");
  await page.goto(link.slice(0, -9));
  await eventually(() => page.textContent("#notice")).toContain("cut short");
  await page.setInputFiles("#chosen-files", { name: "plant.xlsx", mimeType: "", buffer: Buffer.from("x") });
  await eventually(() => page.textContent("#notice")).toContain("plant.xlsx is not");
  expect(await textOf(page)).toBe("# later");

  await page.goto(link);
  await eventually(() => textOf(page)).toBe(mine);
  await until(page, "done");
  expect(await page.inputValue("[name=gain]")).toBe("1.25");
  expect(await page.textContent("#charts h3")).toBe(markup);
  expect(await page.locator("main img[src=x]").count()).toBe(0);
  // As in a new tab.
  await page.evaluate(() => sessionStorage.clear());
  await page.reload();
  await page.click("#undo");
  expect(await textOf(page)).toBe("# later");
});

test("the editor completes, explains, and stays at the caret", async () => {
  const page = await opened(SMALL.replace("  terminal: invariant\n", ""));
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+End");
  for (const [typed, offered] of [
    ["  ter", "terminal"],
    ["inv", "invariant"],
  ]) {
    await page.keyboard.type(typed);
    await eventually(() => textsOf(page, ".cm-completionLabel")).toEqual([offered]);
    await page.click(".cm-completionLabel");
  }
  expect(await textOf(page)).toBe(SMALL.trimEnd());
  await page.locator(".cm-line").getByText("terminal", { exact: true }).hover();
  expect(await page.textContent(".help")).toContain("Where each plan must end");

  await page.keyboard.press("ControlOrMeta+Home");
  await page.keyboard.insertText("horizn: 1\n");
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.insertText(`${"\n#".repeat(200)} the caret`);
  await page.waitForSelector("#error");
  const isInView = (words) =>
    page.$$eval(
      ".cm-line",
      (lines, own) => {
        const [line, box] = [lines.find((one) => one.textContent.includes(own)), lines[0].closest(".cm-scroller")].map(
          (one) => one?.getBoundingClientRect(),
        );
        return !!line && line.bottom > box.top && line.top < box.bottom;
      },
      words,
    );
  expect([await isInView("the caret"), await isInView("horizn")]).toEqual([true, false]);
  await page.getByText("Go there").click();
  await eventually(() => isInView("horizn")).toBe(true);
});

test("servo is tuned by a slider, and tried with a reference, a load, noise and a wrong plant", async () => {
  const page = await opened();
  expect(await textOf(page)).toBe(example("servo"));
  await untilRun(page);
  const [first, firstFigures] = [await curve(page, "run"), await figures(page)];
  // One drag, and in the same task a press of Cancel, so that every run below is a quick one.
  await slider(page, "R").evaluate((own) => {
    for (const value of [-2.3, -2]) Object.assign(own, { value }).dispatchEvent(new Event("input"));
    document.getElementById("cancel").click();
  });
  await untilRun(page);
  const tuned = example("servo").replace("R: 0.0025", "R: 0.01");
  expect(await textOf(page)).toBe(tuned);
  expect(await page.textContent("#source")).toContain("A quick run");
  expect(await textsOf(page, "#charts h3")).toContain("1280 loadAngle - 64.01 motorAngle");
  expect(await curve(page, "run")).not.toBe(first);
  expect(await curve(page, "before")).toMatch(/^M/);
  expect(await figures(page, "before")).toEqual(firstFigures);

  const quiet = { onWarning() {} };
  const problem = parseProblem(tuned, quiet);
  const controller = await reduce(problem, { method: "online", certify: false, ...quiet });
  const responseTo = async (options) => (await simulateStep(controller, { ...options, ...quiet })).metrics.responses[0];
  const plain = await responseTo({ reference: [1], steps: 60 });
  expectFigures(await figures(page), plain, plain);

  const fields = { reference: "-pi/8", load: "20", noise: "0.001", gain: "0.8", steps: "120" };
  for (const [name, value] of Object.entries(fields)) await page.fill(`[name=${name}]`, value);
  await untilRun(page);
  const plant = { model: { ...problem.model, B: [[0], [0], [0], [0.8]] } };
  const trial = { reference: [-Math.PI / 8], noise: 0.001, plant, load: [...Array(60).fill([0]), [20]] };
  const expected = [await responseTo({ ...trial, steps: 60 }), await responseTo({ ...trial, steps: 120 })];
  expectFigures(await figures(page), ...expected);
  await page.fill("[name=gain]", "");
  await page.click("#real-plant summary");
  await page.fill("[name=plant]", JSON.stringify(plant));
  await untilRun(page);
  expectFigures(await figures(page), ...expected);

  await page.fill("[name=reference]", "1, 2");
  await eventually(() => page.textContent("#run-fault")).toContain("reference: has 2");
  await page.fill("[name=reference]", "9");
  await untilRun(page);
  expect(await page.textContent("#events")).toContain("the fallback acted");
  await page.click("#undo");
  expect(await textOf(page)).toBe(example("servo"));
});

test("proofs of tracking and of a guarantee are shown, with their set points", async () => {
  const page = await opened(example("offset-free"), { prove: true }, 390);
  await until(page, "done");
  const { certificate } = parseController(await downloaded(page, "controller.json"));
  const ends = async () => (await textsOf(page, "#setpoints-figure td")).map(Number);
  const { setpoints, load: loads } = certificate;
  expect(await page.textContent("#verdict strong")).toBe("Proven to track");
  expect(await ends()).toEqual([setpoints.min, setpoints.max, loads.min, loads.max].flat());
  expect(await page.locator("#methods-figure").count()).toBe(0);
  const linesOf = (cell) => {
    const range = document.createRange();
    range.selectNodeContents(cell);
    return range.getClientRects().length;
  };
  expect([await page.$eval("#metrics th", linesOf), await overflowOf(page)]).toEqual([1, 0]);

  await write(page, /```yaml\n(.*?)```/s.exec(readFileSync("docs/guarantee.md", "utf8"))[1]);
  await until(page, "done");
  expect(await page.textContent("#verdict .card")).toMatch(/any change of reference.*The guarantee keeps/);
  expect(await ends()).toEqual([-4, 4]);
  expect(await page.locator("#iterations-figure").count()).toBe(1);
});

test("a dropped MAT or npz file is the plant", async () => {
  const page = await opened();
  for (const name of ["plain.mat", "compressed.npz"]) {
    const bytes = readFileSync(`packages/formats/test/fixtures/arrays/${name}`);
    const dataTransfer = await page.evaluateHandle(
      ([own, contents]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(contents)], own));
        return transfer;
      },
      [name, [...bytes]],
    );
    await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
    await eventually(() => textOf(page)).toContain(`model: { file: ${name} }`);
    await page.uncheck("#prove");
    await slider(page, "horizon").fill("1");
    await until(page, "done");
    const { model } = parseProblem(await textOf(page), { readFile: () => bytes, onWarning() {} });
    const { problem } = parseController(await downloaded(page, "controller.json"));
    expect([problem.model.A, problem.model.B]).toEqual([model.A, model.B]);
  }
  await page.reload();
  await eventually(() => page.textContent("#error")).toContain("compressed.npz: is not open; drop it");
});

test("on a phone, a time-varying law runs from the chosen step, and the answer is in view", async () => {
  const page = await opened(example("time-varying"), undefined, 390);
  await until(page, "done");
  expect(await page.textContent("#source")).toContain("the built controller");
  await clickPartition(page);
  const { y, height } = await page.locator("#answer").boundingBox();
  expect([y >= 0, y + height <= 900, await overflowOf(page)]).toEqual([true, true, 0]);

  const whole = await cells(page);
  await slider(page, "step").fill("3");
  await until(page, "done");
  expect(await cells(page)).toBeLessThan(whole);
  await clickPartition(page);
  expect(await page.inputValue("#state")).toMatch(/, 3$/);
  const law = await load(await downloaded(page, "controller.wasm"));
  await answerAt(page, "0.5, 0, 3");
  const path = await pathOf(page);
  const [, , bottom, top] = (await page.getAttribute("#partition [data-ranges]:visible", "data-ranges")).split(" ");
  const speed = ((path[0][1] - path[1][1]) / (await page.getAttribute("#path", "height"))) * (top - bottom);
  expect([path.length, speed]).toEqual([3, expect.closeTo(0.5 * law.evaluate([0.5, 0, 3])[0], 6)]);
  expect(await answerAt(page, "0.5, 0, 6")).toContain("from 0 to 5");
});

test("the development server, and a path along the previous input", async () => {
  const server = await createServer({ root, logLevel: "error", cacheDir: scratch()(), server: { port: 0 } });
  onTestFinished(() => server.close());
  await server.listen();
  const { page, faults } = await openPage();
  page.setDefaultTimeout(PATIENCE.timeout);
  await page.goto(server.resolvedUrls.local[0]);
  await page.waitForSelector("body[data-state]");
  await page.selectOption("#example", "rate-limit");
  await until(page, "done");
  await page.selectOption("#up", { index: 2 });
  await until(page, "done");
  expect(await page.textContent("#partition svg")).toContain("previous u1");
  await answerAt(page, "2, 0, 0");
  expect(new Set((await pathOf(page)).map(([, up]) => Math.round(up))).size).toBeGreaterThan(3);
  expect(faults).toEqual([]);
});

test("in Firefox: open a link, tune, build, prove, run a state and reload", async () => {
  const { page, faults } = await openFirefoxPage();
  page.setDefaultTimeout(PATIENCE.timeout);
  await page.goto((await served(site)) + (await fragment(SMALL, { prove: true })));
  await page.waitForSelector("#notice", { visible: true });
  await untilRun(page);
  const first = await figures(page);
  await page.focus('#sliders [aria-label="horizon"]');
  await page.keyboard.press("ArrowRight");
  await until(page, "done");
  const tuned = SMALL.replace("horizon: 2", "horizon: 3");
  expect([await textOf(page), await figures(page, "before")]).toEqual([tuned, first]);
  expect((await textsOf(page, "#verdict strong"))[0]).toBe("Proven");
  await page.click("#partition svg");
  await page.waitForSelector("#runs figure");
  expect((await textsOf(page, "#answer"))[0]).toContain("The module gives u1 = ");
  await page.reload();
  expect(await textOf(page)).toBe(tuned);
  expect(faults).toEqual([]);
});
