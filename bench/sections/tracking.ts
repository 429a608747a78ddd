import { join } from "node:path";
import { short } from "../format.js";
import { problemPath } from "../problems.js";
import { inScratchFolder, timedCommand } from "../programs.js";
import type { Section } from "../section.js";

const NAMES = ["cart", "servo", "buck-converter", "heater", "motor-current", "jerk-limited", "aircraft"];

interface Box {
  readonly min: readonly number[];
  readonly max: readonly number[];
}

interface Built {
  readonly method: string;
  readonly seconds: number;
  readonly proof: { readonly setpoints?: Box; readonly load?: Box };
}

const showBox = (box: Box | undefined): string =>
  box?.min.map((low, j) => `${low} to ${box.max[j]}`).join("; ") ?? "none";

export const tracking: Section = {
  name: "tracking",
  title: "Proofs of tracking",
  method: `The boxes that \`build\`, with no flags, proves of [loops that track](tracking.md). Its wall time is without the solve.
Each \`build\` and each \`verify\` is allowed 20 s and 1 GB.`,
  measure: (sheet) =>
    inScratchFolder(async (folder) => {
      sheet.table("Plant", "Form", "References", "Load", "`build`, s", "Memory, MB", "`verify`, s");
      for (const name of NAMES.filter((own) => sheet.wants(own))) {
        const { seconds, megabytes, output } = timedCommand<Built>("build", problemPath(name), "-o", folder);
        const verified = timedCommand("verify", join(folder, "controller.json"));
        const figures = [seconds - output.seconds, megabytes, verified.seconds].map((own) => short(own));
        sheet.row(name, output.method, showBox(output.proof.setpoints), showBox(output.proof.load), ...figures);
      }
    }),
};
