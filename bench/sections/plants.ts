import { median } from "@polylaw/numerics";
import { short, spread } from "../format.js";
import { PLANT_NAMES, problemPath } from "../problems.js";
import { emptySeconds, inScratchFolder, secondsUntil, timedCommand } from "../programs.js";
import type { Section } from "../section.js";

const ROUNDS = 3;
const ALLOWED = { timesSolve: 3, emptyProcesses: 150 };

interface Built {
  readonly regions?: number;
  readonly seconds: number;
  readonly method: string;
  readonly bytes: number;
  readonly operations: number;
}

interface Round extends Built {
  readonly whole: number;
  readonly megabytes: number;
  /** Shares of the time allowed: of the whole command with no proof, and until the first files with one. */
  readonly unproven: number;
  readonly written: number;
  readonly inEmptyProcesses: number;
}

async function roundOf(name: string, folder: string): Promise<Round> {
  const words = ["build", problemPath(name), "-o", folder];
  const { seconds: whole, megabytes, output } = timedCommand<Built>(...words, "--no-certify");
  const empty = emptySeconds();
  const allowed = ALLOWED.timesSolve * output.seconds + ALLOWED.emptyProcesses * empty;
  const written = (await secondsUntil("not yet proven", ...words)) / allowed;
  return { ...output, whole, megabytes, unproven: whole / allowed, written, inEmptyProcesses: whole / empty };
}

export const plants: Section = {
  name: "plants",
  title: "Real plants",
  method: `The wall time of \`build --no-certify\`, with no other flag, on the real plants of \`examples/\` and \`bench/plants/\`.
It is allowed three times its \`seconds\`, plus ${ALLOWED.emptyProcesses} empty Node processes. The last column is for \`build\` with its proof, until
the first files are on disk.`,
  measure: (sheet) =>
    inScratchFolder(async (folder) => {
      sheet.table(
        "Plant",
        "Regions",
        "Form",
        "Bytes",
        "Operations",
        "`seconds`",
        "Time, s",
        "Memory, MB",
        "Share of the time allowed",
        "With a proof",
      );
      const all = new Map<string, Round[]>();
      for (const name of PLANT_NAMES.filter((own) => sheet.wants(own))) {
        const rounds: Round[] = [];
        while (rounds.length < ROUNDS) rounds.push(await roundOf(name, folder));
        all.set(name, rounds);
        const [{ regions = "not computed", method, bytes, operations }] = rounds;
        const figures = (["seconds", "whole", "megabytes"] as const).map((key) =>
          short(median(rounds.map((own) => own[key]))),
        );
        const shares = (["unproven", "written"] as const).map((key) => spread(rounds.map((own) => own[key])));
        sheet.row(name, regions, method, bytes, operations, ...figures, ...shares);
      }
      const quadrotor = all.get("quadrotor")?.map((own) => own.inEmptyProcesses) ?? [];
      sheet.summary("The time of `quadrotor` over that of an empty Node process", quadrotor);
    }),
};
