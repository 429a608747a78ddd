import { execSync } from "node:child_process";
import { range } from "@polylaw/numerics";
import { spread } from "../format.js";
import { inProject } from "../programs.js";
import type { Section } from "../section.js";

const ROUNDS = 3;
const GROUPS = [
  { name: "control", label: "On the control problems" },
  { name: "pop", label: "On the POP problems" },
];

/** The ratios that one run of the race prints: `PROBLEM: 2.5x` at the start of a line, and `GROUP 2.5x` in its last. */
function race(command: string): Map<string, number> {
  const env = { ...process.env, POLYLAW: "node dist/polylaw.js" };
  const text = execSync(command, { cwd: inProject(""), env, encoding: "utf8" });
  return new Map([...text.matchAll(/([\w-]+):? ([\d.]+)x/g)].map(([, name, ratio]) => [name, Number(ratio)]));
}

export const mpqp: Section = {
  name: "mpqp",
  title: "The solver against native code",
  method: `The rival is a C program that follows the search of ParametricDAQP (Arnström and Axehill, 2024), under \`-O3\` with the
machine's vector instructions. It starts from a scaled program and stores no regions. Our time is the \`seconds\` of
\`solve --threads 1\` in a fresh process, which includes condensing, the checks and the stored law. The POP problems are from
the test set of Oberdieck, Diangelakis, Papathanasiou, Nascu and Pistikopoulos (2016).

The rival and those problems are not part of the project. \`POLYLAW_RACE\` names a command that runs the two, and prints the
rival's time over ours as \`PROBLEM: 2.5x\` for each problem, and \`control 2.5x, pop 2.5x\` for the geometric means.`,
  measure(sheet) {
    const command = process.env.POLYLAW_RACE;
    const rounds = command ? range(ROUNDS).map(() => race(command)) : [];
    const ratiosOf = (name: string): number[] => rounds.flatMap((round) => round.get(name) ?? []);
    if (command) sheet.table("Problem", "The rival's time over ours");
    else sheet.note("The rival is missing, since `POLYLAW_RACE` is not set, so its figures are left out.");
    for (const name of rounds[0]?.keys() ?? [])
      if (!GROUPS.some((group) => group.name === name)) sheet.row(name, spread(ratiosOf(name)));
    for (const { name, label } of GROUPS) sheet.summary(`${label}, the geometric mean`, ratiosOf(name));
  },
};
