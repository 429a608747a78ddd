import { solve, toWasm } from "@polylaw/cli";
import { withDomain } from "@polylaw/mpc/internal";
import { resolveProblem } from "@polylaw/problem";
import { load } from "@polylaw/runtime";
import { short } from "../format.js";
import { PROBLEM_NAMES, readProblem, statesOf } from "../problems.js";
import type { Section } from "../section.js";
import { fastest } from "../timing.js";

export const solver: Section = {
  name: "solver",
  title: "The solver and the export",
  method: `These are the problems of \`examples/\` and \`bench/problems/\`, but for the real plants, exported as tables of regions in f64. An evaluation is one
call through the runtime, at the centre of a random region. Each time is the fastest in a warm process.`,
  async measure(sheet) {
    sheet.table("Problem", "Regions", "Solve, ms", "Export, ms", "Wasm, bytes", "Evaluate, ns");
    for (const name of PROBLEM_NAMES.filter((own) => sheet.wants(own))) {
      const problem = await withDomain(resolveProblem(readProblem(name)), {}, "all");
      const controller = await solve(problem);
      const bytes = await toWasm(controller);
      const law = await load(bytes);
      const states = statesOf(controller, 10_000);
      const [solving, exporting, evaluating] = await fastest([
        () => solve(problem),
        () => toWasm({ ...controller }),
        () => states.map(law.evaluate),
      ]);
      const nanoseconds = (1e6 * evaluating) / states.length;
      sheet.row(
        name,
        controller.law.regions.length,
        short(solving),
        short(exporting),
        bytes.length,
        short(nanoseconds),
      );
    }
  },
};
