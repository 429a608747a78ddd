import { certify, solve, verify } from "@polylaw/cli";
import { short } from "../format.js";
import { readProblem } from "../problems.js";
import type { Section } from "../section.js";
import { fastest } from "../timing.js";

const LOOPS = [
  "double-integrator",
  "hybrid",
  "infinity-norm",
  "pendulum",
  "quadruple-tank",
  "asymmetric-input",
  "double-integrator-long",
  "hybrid-3d",
  "siso-state-limit",
];

export const proofs: Section = {
  name: "proofs",
  title: "Proofs",
  method:
    "`verify` starts from the file's text, and both times include the search for the witness and its check. A share below one is estimated by sampling.",
  async measure(sheet) {
    sheet.table("Loop", "Regions", "Method", "Checked", "Share proven", "Certify, ms", "Verify, ms");
    for (const name of LOOPS.filter((own) => sheet.wants(own))) {
      const controller = await solve(readProblem(name));
      const found = await certify(controller);
      if (found.outcome !== "proven") throw new Error(`${name} was not proven: ${found.reason}`);
      const text = JSON.stringify(found.certified);
      const times = await fastest([() => certify(controller), () => verify(JSON.parse(text))]);
      const figures = [found.share ?? NaN, ...times].map((value) => short(value));
      sheet.row(name, controller.law.regions.length, found.method, found.checked ?? "", ...figures);
    }
  },
};
