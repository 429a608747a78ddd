// The whole certify and verify commands on nonlinear systems, each in its own process, so that its memory can be told.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { percent, printHeader, printRow, short } from "./tables.js";

const inProject = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const RUNS = [
  ["nonlinear-map"],
  ["nonlinear-map", "--route", "lp"],
  ["three-state-map"],
  ["finite-time-cosine"],
  ["finite-time-cubic"],
  ["finite-time-planar"],
  ["finite-time-duffing"],
];
const PRINT_PEAK = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';

function timedCommand(...words: string[]): { seconds: number; megabytes: number; share?: number } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", PRINT_PEAK, inProject("dist/polylaw.js"), ...words, "--json"],
    { encoding: "utf8" },
  );
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${words.join(" ")} failed: ${stdout}${stderr}`);
  return { seconds, megabytes: Number(stderr.trim().split("\n").at(-1)) / 1024, share: JSON.parse(stdout).share };
}

export function timeSystems(isChosen: (name: string) => boolean): void {
  printHeader("System", "Share of the domain", "Certify, s", "Memory, MB", "Verify, s", "File, kB");
  const folder = mkdtempSync(join(tmpdir(), "polylaw-"));
  const file = join(folder, "certificate.json");
  try {
    for (const [name, ...flags] of RUNS.filter(([own]) => isChosen(`system ${own}`))) {
      const { seconds, megabytes, share } = timedCommand(
        "certify",
        inProject(`examples/systems/${name}.yaml`),
        "-o",
        file,
        ...flags,
      );
      printRow(
        flags.length > 0 ? `${name}, \`${flags.join(" ")}\`` : name,
        share === undefined ? "" : percent(share),
        ...[seconds, megabytes, timedCommand("verify", file).seconds, statSync(file).size / 1000].map((value) =>
          short(value),
        ),
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
