import { join } from "node:path";
import { median } from "@polylaw/numerics";
import { short, spread } from "../format.js";
import { problemPath, writeAtHorizon } from "../problems.js";
import { emptySeconds, inProject, inScratchFolder, timedCommand, timedNode } from "../programs.js";
import type { Section } from "../section.js";
import { ratios } from "../timing.js";

const EMPTY = "an empty Node process";
const againstEmpty = (...words: string[]): number[] => [
  timedNode(inProject("dist/polylaw.js"), ...words).seconds,
  emptySeconds(),
];

/** A round gives the command's seconds, and those that it is measured against. */
const COMMANDS = [
  { name: "`--help`", against: EMPTY, rounds: 9, round: () => againstEmpty("--help") },
  {
    name: "`build`, on `double-integrator`",
    against: EMPTY,

    rounds: 7,
    round: (folder: string) => againstEmpty("build", problemPath("double-integrator"), "-o", join(folder, "out")),
  },
  {
    name: "`solve`, on 20,000 regions",
    against: "its own `seconds`",

    rounds: 5,
    round(folder: string) {
      const words = ["solve", writeAtHorizon("helicopter", 7, folder), "-o", join(folder, "controller.json")];
      const { seconds, output } = timedCommand<{ seconds: number }>(...words);
      return [seconds, output.seconds];
    },
  },
];

export const commands: Section = {
  name: "commands",
  title: "Whole commands",
  method: `The wall time of \`node dist/polylaw.js\`, with its start-up, its files and its default threads. \`solve\` runs on
\`examples/helicopter.yaml\` at a horizon of 7, and writes 42 MB.`,
  measure: (sheet) =>
    inScratchFolder((folder) => {
      sheet.table("Command", "Time, s", "Against", "Its time, s", "Ratio");
      for (const { name, against, rounds, round } of COMMANDS.filter((own) => sheet.wants(own.name))) {
        const times = Array.from({ length: rounds }, () => round(folder));
        const [ours, theirs] = [0, 1].map((k) => times.map((pair) => pair[k]));
        const measured = ratios(ours, theirs);
        sheet.row(name, short(median(ours)), against, short(median(theirs)), spread(measured));
      }
    }),
};
