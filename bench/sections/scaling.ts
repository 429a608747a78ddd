import { join } from "node:path";
import { type Controller, evaluate, type MpcProblem, simulate, solve } from "@polylaw/cli";
import { Polyhedron } from "@polylaw/geometry";
import { median, range } from "@polylaw/numerics";
import { short, spread } from "../format.js";
import { readProblem, statesOf } from "../problems.js";
import { emptySeconds, inProject, inScratchFolder, timedCommand } from "../programs.js";
import type { Section, Sheet } from "../section.js";
import { ratios } from "../timing.js";

const ROUNDS = 3;
const POINTS = 100_000;
const SMALL_AND_LARGE = { horizon: [10, 100], points: [2000, 20_000] };

function secondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/** A round gives the seconds of the larger job, and those of what it is measured against. */
function addRow(sheet: Sheet, job: string, against: string, round: () => readonly number[]): void {
  if (!sheet.wants(job)) return;
  const times = range(ROUNDS).map(round);
  const [ours, theirs] = [0, 1].map((k) => times.map((pair) => pair[k]));
  sheet.row(job, short(median(ours)), against, short(median(theirs)), spread(ratios(ours, theirs)));
}

async function measureLocation(sheet: Sheet): Promise<void> {
  const problem = readProblem("double-integrator") as MpcProblem;
  const laws: Controller[] = [];
  for (const horizon of SMALL_AND_LARGE.horizon) laws.push(await solve({ ...problem, horizon }));
  const [small, large] = laws.map(({ law }) => `${law.regions.length} regions`);
  const jobs: Record<string, (controller: Controller, states: (readonly number[])[]) => unknown> = {
    "`evaluate`": (controller, states) => evaluate(controller, states),
    "`simulate`": (controller, [from]) => simulate(controller, { from, steps: POINTS }),
  };
  for (const [name, job] of Object.entries(jobs)) {
    addRow(sheet, `${name}, on ${large}`, small, () =>
      laws.toReversed().map((law) => {
        // A copy has no search tree yet. Its first point checks it.
        const [copy, states] = [structuredClone(law), statesOf(law, POINTS)];
        evaluate(copy, states.slice(0, 1));
        return secondsOf(() => job(copy, states));
      }),
    );
  }
}

function measureHulls(sheet: Sheet): void {
  const [few, many] = SMALL_AND_LARGE.points;
  const curves: Record<string, (k: number, count: number) => number[]> = {
    "a circle": (k, count) => [Math.cos, Math.sin].map((wave) => wave((2 * Math.PI * k) / count)),
    "a parabola, in whole numbers": (k) => [k, k * k],
  };
  for (const [name, pointAt] of Object.entries(curves)) {
    addRow(sheet, `The hull of ${many} points on ${name}`, `${few} points`, () =>
      [many, few].map((count) => {
        const vertices = range(count).map((k) => pointAt(k, count));
        return secondsOf(() => Polyhedron.fromGenerators({ vertices }).facets());
      }),
    );
  }
}

const COMMANDS = [
  ["terminal-set-10khz", "solve"],
  ["terminal-set-10khz", "set invariant", "--steps", "100000"],
  ["minimal-invariant", "set minimal-invariant"],
  ["fast-sampling", "build", "--no-certify"],
  ["fast-sampling", "build", "--no-certify", "--precision", "f32"],
  ["fast-sampling", "build"],
];

export const scaling: Section = {
  name: "scaling",
  title: "Large laws, large hulls and slow loops",
  method: `\`evaluate\` takes ${POINTS} centres of regions, and \`simulate\` as many steps, on the double integrator. Both times include
the growth of the search tree. The commands run on the files of \`bench/slow/\`, on one thread.`,
  async measure(sheet) {
    sheet.table("Job", "Time, s", "Against", "Its time, s", "Ratio");
    await measureLocation(sheet);
    measureHulls(sheet);
    await inScratchFolder((folder) => {
      for (const [k, [name, command, ...flags]] of COMMANDS.entries()) {
        const output = join(folder, command === "build" ? `${k}` : `${k}.json`);
        const words = [...command.split(" "), inProject(`bench/slow/${name}.yaml`), ...flags, "-o", output];
        addRow(sheet, `\`${[command, ...flags].join(" ")}\`, on \`${name}\``, "an empty Node process", () => [
          timedCommand(...words, "--threads", "1").seconds,
          emptySeconds(),
        ]);
      }
    });
  },
};
