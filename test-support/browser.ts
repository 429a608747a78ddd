// Chromium, and a server for a folder, that last for one test.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { preview } from "vite";
import { onTestFinished } from "vitest";

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find((path) => existsSync(path));

/** `faults` gathers the page's errors, and any request that leaves the machine. */
export async function openPage(width = 1200) {
  if (!executablePath) throw new Error("these tests need chromium on the PATH");
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  const browser = await chromium.launch({ executablePath, args });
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
