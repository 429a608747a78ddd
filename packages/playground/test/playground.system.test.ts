import { readFileSync } from "node:fs";
import { load } from "@polylaw/runtime";
import { build, createServer } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { openPage, overflowOf, served } from "../../../test-support/browser.js";
import { scratch } from "../../../test-support/scratch.js";

const root = "packages/playground";
const until = (page, state) => page.waitForSelector(`body[data-state=${state}]`, { timeout: 90_000 });
const cells = (page) => page.locator("#partition .cells path").count();

async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(`#downloads >> text=${name}`)]);
  return readFileSync(await download.path());
}

test("the static build: run, download, edit, cancel and shrink", async () => {
  const file = scratch();
  await build({ root, logLevel: "error", build: { outDir: file("site") } });
  const { page, faults } = await openPage();
  await page.goto(await served(file("site"), "/any/folder/"));
  await until(page, "done");
  expect(await cells(page)).toBe(393);

  const frame = await page.locator("#partition [data-ranges]").boundingBox();
  await page.mouse.click(frame.x + 0.52 * frame.width, frame.y + 0.55 * frame.height);
  await page.waitForSelector("#runs figure");
  const state = (await page.inputValue("#state")).split(",").map(Number);
  const [u] = (await load(await downloaded(page, "controller.wasm"))).evaluate(state);
  expect(Number(/= \D*?(-?[\d.]+)/.exec(await page.textContent("#answer"))[1])).toBeCloseTo(u, 3);
  expect(`${await downloaded(page, "controller.c")}`).toContain("controller_evaluate");
  await page.fill("#state", "1000, 0");
  await page.press("#state", "Enter");
  await expect.poll(() => page.textContent("#answer")).toContain("outside the domain");

  const text = await page.inputValue("#problem");
  await page.fill("#problem", text.replace(/horizon: \d+/, "horizon: soon"));
  await until(page, "stopped");
  const line = text.split("\n").findIndex((own) => own.startsWith("horizon")) + 1;
  expect(await page.textContent("#gutter .faulty")).toBe(`${line}`);
  expect(await page.textContent("#error")).toContain(`line ${line}: horizon`);

  await page.fill("#problem", text.replace(/horizon: \d+/, "horizon: 90"));
  await page.waitForSelector("#progress[value]");
  await page.click("#cancel");
  expect(await page.textContent("#status")).toBe("Cancelled.");

  await page.fill("#problem", text.replace(/horizon: \d+/, "horizon: 4"));
  await until(page, "done");
  expect(await cells(page)).toBeLessThan(200);
  await page.fill("#budget", "1300");
  await until(page, "done");
  expect((await downloaded(page, "controller.wasm")).length).toBeLessThanOrEqual(1300);

  await page.setViewportSize({ width: 360, height: 800 });
  expect(await overflowOf(page)).toBe(0);
  expect(faults).toEqual([]);
});

test("the development server, and another example's slice", async () => {
  const server = await createServer({ root, logLevel: "error", cacheDir: scratch()(), server: { port: 0 } });
  onTestFinished(() => server.close());
  await server.listen();
  const { page, faults } = await openPage();
  await page.goto(server.resolvedUrls.local[0]);
  await page.waitForSelector("body[data-state]");
  await page.selectOption("#example", "rate-limit");
  await until(page, "done");
  await page.selectOption("#up", { index: 2 });
  await until(page, "done");
  expect(await page.textContent("#partition svg")).toContain("previous u1");
  expect(faults).toEqual([]);
});
