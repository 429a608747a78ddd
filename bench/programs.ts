// Other processes: our own command, and outside programs.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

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
