import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { short } from "../format.js";
import { problemPath } from "../problems.js";
import { inScratchFolder, timedCommand } from "../programs.js";
import type { Section } from "../section.js";

const BUILDS = [
  { name: "cartpole-lqr", guarantee: false, flags: [] },
  { name: "cruise-control", guarantee: false, flags: [] },
  { name: "quadrotor", guarantee: false, flags: [] },
  { name: "buck-shifted", guarantee: false, flags: ["--precision", "fixed"] },
  { name: "buck-shifted", guarantee: true, flags: ["--precision", "fixed"] },
  { name: "masses", guarantee: true, flags: [] },
  { name: "cart", guarantee: true, flags: [] },
  { name: "cart", guarantee: true, flags: ["--precision", "f32"] },
  { name: "quadrotor", guarantee: true, flags: [] },
  { name: "quadrotor", guarantee: true, flags: ["--precision", "f32"] },
];

interface Built {
  readonly seconds: number;
  readonly bytes: number;
  readonly guarantee?: { readonly domainKept?: number };
  readonly proof: {
    readonly checked?: string;
    readonly share?: number;
    readonly rounded?: { readonly share?: number };
  };
}

export const guarantees: Section = {
  name: "guarantees",
  title: "Large regulators and guarantees",
  method: `The wall time of \`build\` beyond its \`seconds\`, and of \`verify\` on its file. The share proven is of the feasible domain,
and with a precision it is the rounded loop's. The domain kept is what [\`guarantee\`](guarantee.md) leaves of the plain problem's.`,
  measure: (sheet) =>
    inScratchFolder(async (folder) => {
      sheet.table(
        "Plant",
        "With",
        "Checked",
        "Share proven",
        "Domain kept",
        "Bytes",
        "Build, s",
        "Memory, MB",
        "Verify, s",
      );
      for (const { name, guarantee, flags } of BUILDS.filter((own) => sheet.wants(own.name))) {
        const path = join(folder, "problem.yaml");
        writeFileSync(path, `${readFileSync(problemPath(name), "utf8")}\nguarantee: ${guarantee}\n`);
        const { seconds, megabytes, output } = timedCommand<Built>("build", path, "-o", folder, ...flags);
        const verified = timedCommand("verify", join(folder, "controller.json"));
        const { checked = "not proven", rounded, share } = output.proof;
        const shares = [(rounded ? rounded.share : share) ?? 0, output.guarantee?.domainKept ?? 1].map((own) =>
          short(own),
        );
        const costs = [seconds - output.seconds, megabytes, verified.seconds].map((own) => short(own));
        const keys = [...(guarantee ? ["guarantee"] : []), ...flags.slice(1)].join(", ");
        sheet.row(name, keys, checked, ...shares, output.bytes, ...costs);
      }
    }),
};
