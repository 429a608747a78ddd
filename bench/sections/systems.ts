import { statSync } from "node:fs";
import { join } from "node:path";
import { percent, short } from "../format.js";
import { inProject, inScratchFolder, timedCommand } from "../programs.js";
import type { Section } from "../section.js";

const RUNS = [
  ["nonlinear-map"],
  ["nonlinear-map", "--route", "lp"],
  ["three-state-map"],
  ["finite-time-cosine"],
  ["finite-time-cubic"],
  ["finite-time-planar"],
  ["finite-time-duffing"],
];

export const systems: Section = {
  name: "systems",
  title: "Nonlinear systems",
  method: "One run of each whole command. Memory is the peak of `certify`.",
  measure: (sheet) =>
    inScratchFolder((folder) => {
      sheet.table("System", "Share of the domain", "Certify, s", "Memory, MB", "Verify, s", "File, kB");
      const file = join(folder, "certificate.json");
      for (const [name, ...flags] of RUNS.filter(([own]) => sheet.wants(own))) {
        const system = inProject(`examples/systems/${name}.yaml`);
        const { seconds, megabytes, output } = timedCommand<{ share?: number }>(
          "certify",
          system,
          "-o",
          file,
          ...flags,
        );
        const figures = [seconds, megabytes, timedCommand("verify", file).seconds, statSync(file).size / 1000];
        sheet.row(
          flags.length > 0 ? `${name}, \`${flags.join(" ")}\`` : name,
          output.share === undefined ? "" : percent(output.share),
          ...figures.map((value) => short(value)),
        );
      }
    }),
};
