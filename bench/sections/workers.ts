import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { median } from "@polylaw/numerics";
import { short, spread } from "../format.js";
import { writeAtHorizon } from "../problems.js";
import { inProject, inScratchFolder, timedCommand } from "../programs.js";
import type { Section } from "../section.js";
import { ratios } from "../timing.js";

const ROUNDS = 3;

/** Each runs on the pendulum at a horizon, after the commands that make its input. */
const JOBS = [
  { command: "solve", horizon: 24, after: [], flags: [] },
  { command: "reduce", horizon: 8, after: [], flags: ["--method", "kd-tree"] },
  { command: "reduce", horizon: 10, after: [], flags: ["--method", "merge"] },
  { command: "certify", horizon: 16, after: ["solve"], flags: [] },
  { command: "verify", horizon: 16, after: ["certify"], flags: [] },
];

function inputOf({ horizon, after }: (typeof JOBS)[number], folder: string): string {
  const [problem, stored] = [writeAtHorizon("pendulum", horizon, folder), join(folder, "stored.json")];
  for (const command of after) timedCommand(command, problem, "-o", stored);
  return after.length > 0 ? stored : problem;
}

async function secondsOfTwoAtOnce(words: readonly string[]): Promise<number> {
  const start = performance.now();
  const run = (): Promise<unknown> =>
    promisify(execFile)(process.execPath, [inProject("dist/polylaw.js"), ...words, "--threads", "1"]);
  await Promise.all([run(), run()]);
  return (performance.now() - start) / 1000;
}

/** The seconds of each round: on one thread, on two, and for each of two commands at once. */
async function race(job: (typeof JOBS)[number], folder: string): Promise<number[][]> {
  const [input, output] = [inputOf(job, folder), join(folder, "output.json")];
  const isWriting = job.command !== "verify";
  const words = [job.command, input, ...job.flags, ...(isWriting ? ["-o", output] : [])];
  const seconds: number[][] = [[], [], []];
  const results = new Set<string>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const threads of [1, 2]) {
      const run = timedCommand(...words, "--threads", `${threads}`);
      seconds[threads - 1].push(run.seconds);
      results.add(isWriting ? readFileSync(output, "latin1") : JSON.stringify(run.output));
    }
    seconds[2].push((await secondsOfTwoAtOnce(words)) / 2);
  }
  if (results.size > 1) throw new Error(`${job.command} gave other bytes on two threads than on one`);
  return seconds;
}

export const workers: Section = {
  name: "workers",
  title: "Two threads against one",
  method: `Each whole command runs on \`examples/pendulum.yaml\` at some horizon, with \`--threads 1\` and \`--threads 2\` in turn, and
must give the same bytes. On one thread, Node still collects garbage and compiles on the second core. The ceiling is
what the machine gains by running two one-thread commands at once.
[Commands](commands.md#threads) says which work is shared.`,
  async measure(sheet) {
    const hasCores = availableParallelism() > 1;
    if (hasCores) sheet.table("Command", "Horizon", "One thread, s", "Two threads, s", "Ratio", "Ceiling");
    else sheet.note("This machine has one core, so nothing was measured.");
    for (const job of JOBS.filter(({ command }) => sheet.wants(command))) {
      const [one, two, both] = hasCores ? await inScratchFolder((folder) => race(job, folder)) : [[], [], []];
      const [measured, name] = [ratios(one, two), `\`${[job.command, ...job.flags].join(" ")}\``];
      if (hasCores)
        sheet.row(
          name,
          job.horizon,
          short(median(one)),
          short(median(two)),
          spread(measured),
          spread(ratios(one, both)),
        );
    }
  },
};
