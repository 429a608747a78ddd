// Other processes: our own command, and outside programs.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { median } from "@polylaw/numerics";

const PRINT_PEAK = new URL("peak.js", import.meta.url).href;

/** This file runs from bench/dist. */
export const inProject = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const isInstalled = (program: string): boolean =>
  (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));

export async function inScratchFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "polylaw-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Settings such as extra certificates slow the start of Node, which would flatter a ratio to an empty process. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")));

/** One whole run of Node: its wall time and what it printed. */
export function timedNode(...words: string[]): { seconds: number; stdout: string; stderr: string } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { encoding: "utf8", env });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${words.join(" ")} failed: ${stdout}${stderr}`);
  return { seconds, stdout, stderr };
}

export const emptySeconds = (): number => median([0, 1, 2].map(() => timedNode("-e", "").seconds));

/** The wall time until `polylaw` prints some words on standard error, when it is interrupted; or until it ends. */
export async function secondsUntil(printed: string, ...words: string[]): Promise<number> {
  const start = performance.now();
  const child = spawn(process.execPath, [inProject("dist/polylaw.js"), ...words], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  let end: number | undefined;
  child.stderr.on("data", (text: Buffer) => {
    if (!text.includes(printed)) return;
    end = performance.now();
    child.kill("SIGINT");
  });
  const [status] = await once(child, "exit");
  if (end === undefined && status !== 0) throw new Error(`${words.join(" ")} failed`);
  return ((end ?? performance.now()) - start) / 1000;
}

/** One whole run of `polylaw ... --json`: its wall time, its peak resident memory and what it printed. */
export function timedCommand<Output>(...words: string[]): { seconds: number; megabytes: number; output: Output } {
  const { seconds, stdout, stderr } = timedNode(
    "--import",
    PRINT_PEAK,
    inProject("dist/polylaw.js"),
    ...words,
    "--json",
  );
  return { seconds, megabytes: Number(stderr.trim().split("\n").at(-1)) / 2 ** 20, output: JSON.parse(stdout) };
}
