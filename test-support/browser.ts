// Chromium, Firefox, and a server for a folder, that last for one test.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { preview } from "vite";
import { onTestFinished } from "vitest";

function pathOf(program) {
  const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, program));
  const found = paths.find((path) => existsSync(path));
  if (!found) throw new Error(`these tests need ${program} on the PATH`);
  return found;
}

/** Chromium has no sandbox for root. */
const chromiumSandbox = process.getuid?.() !== 0;

/** `faults` gathers the page's errors, and any request that leaves the machine. */
export async function openPage(width = 1200) {
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  const browser = await chromium.launch({ executablePath: pathOf("chromium"), args, chromiumSandbox });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => {
    if (!/^(file:|data:|blob:|http:\/\/localhost:)/.test(request.url())) faults.push(request.url());
  });
  return { page, faults };
}

/** The page is Puppeteer's, since Playwright drives only its own build of Firefox. */
export async function openFirefoxPage() {
  const { default: puppeteer } = await import("puppeteer-core");
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: pathOf("firefox-esr"), timeout: 0 });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.setViewport({ width: 1200, height: 900 });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  return { page, faults };
}

export const overflowOf = (page) =>
  page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);

export async function served(outDir, base = "/") {
  const server = await preview({
    configFile: false,
    logLevel: "silent",
    base,
    build: { outDir },
    preview: { port: 0 },
  });
  onTestFinished(() => server.close());
  return server.resolvedUrls.local[0];
}
