import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { median } from "@polylaw/numerics";
import { chromium, type Page } from "playwright-core";
import { build, preview } from "vite";
import { short } from "../format.js";
import { inProject, inScratchFolder } from "../programs.js";
import type { Section, Sheet } from "../section.js";

const ALLOWED_MILLISECONDS = 100;
const MOVES = 20;
/** A slider's name, its first position and its step. A weight's position is its logarithm. */
const SLIDERS = [
  ["R", -3, 0.05],
  ["prediction", 6, 1],
] as const;

/** Runs in the page. A timer set within a frame fires once that frame has been painted. */
function timedMove([name, position]: readonly [string, number]): Promise<number> {
  const slider = document.querySelector(`#sliders [aria-label="${name}"]`) as HTMLInputElement;
  return new Promise((resolve, reject) => {
    const observer = new MutationObserver(() => {
      const { run } = document.body.dataset;
      if (run === "waiting") return;
      observer.disconnect();
      if (run === "none") reject(new Error(`${document.querySelector("#run-fault")?.textContent}`));
      else requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(document.body, { attributeFilter: ["data-run"] });
    const start = performance.now();
    slider.value = `${position}`;
    slider.dispatchEvent(new Event("input"));
  });
}

async function measureOn(page: Page, address: string, sheet: Sheet): Promise<void> {
  await page.goto(address);
  sheet.table(
    "Slider",
    "Scenario",
    "First move, ms",
    "Median, ms",
    "Slowest, ms",
    "Median's share of the time allowed",
  );
  for (const load of ["", "60"])
    for (const [name, first, step] of SLIDERS) {
      await page.selectOption("#example", "servo");
      await page.fill("[name=load]", load);
      await page.waitForSelector("body[data-state=done]", { timeout: 300_000 });
      const times: number[] = [];
      let fallbacks = 0;
      while (times.length < MOVES) {
        times.push(await page.evaluate(timedMove, [name, first + step * times.length] as const));
        if ((await page.textContent("#events"))?.includes("fallback")) fallbacks++;
      }
      const scenario = `${load ? `A step, and a load of ${load} V` : "A step"}. ${fallbacks} runs need the fallback`;
      const figures = [times[0], median(times), Math.max(...times), median(times) / ALLOWED_MILLISECONDS];
      sheet.row(name, scenario, ...figures.map((own) => short(own)));
    }
}

export const playground: Section = {
  name: "playground",
  title: "The playground",
  method: `The time from a slider's move until the frame with \`servo\`'s new response has been painted, in headless Chromium, over ${MOVES} moves
in a row. It is allowed ${ALLOWED_MILLISECONDS} ms. A run that needs the fallback waits for the sampled runs that choose it.`,
  measure: (sheet) =>
    inScratchFolder(async (outDir) => {
      const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
      const executablePath = paths.find((path) => existsSync(path));
      if (!executablePath) {
        sheet.missing("chromium", "chromium");
        return;
      }
      await build({ root: inProject("packages/playground"), logLevel: "error", build: { outDir } });
      const args = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
      ];
      const browser = await chromium.launch({ executablePath, args, chromiumSandbox: process.getuid?.() !== 0 });
      const server = await preview({ configFile: false, logLevel: "silent", build: { outDir }, preview: { port: 0 } });
      try {
        await measureOn(await browser.newPage(), `${server.resolvedUrls?.local[0]}`, sheet);
      } finally {
        await Promise.all([browser.close(), server.close()]);
      }
    }),
};
