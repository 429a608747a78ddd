import { PolylawError, type Report, reduce, solve, toWasm } from "@polylaw/cli";
import { load } from "@polylaw/runtime";
import { short } from "../format.js";
import { readProblem, statesOf } from "../problems.js";
import type { Section } from "../section.js";
import { fastest } from "../timing.js";

const PROBLEMS = [
  "double-integrator",
  "hybrid",
  "pendulum",
  "quadruple-tank",
  "double-integrator-long",
  "unstable-plant",
];

export const reductions: Section = {
  name: "reductions",
  title: "Reductions",
  method:
    "Each module is in f64, with its domain check. The time includes the comparison with the regions, and no proof.",
  async measure(sheet) {
    sheet.table("Problem", "Method", "Wasm, bytes", "Worst-case operations", "Reduce, ms", "Evaluate, ns");
    for (const name of PROBLEMS.filter((own) => sheet.wants(own))) {
      const exact = await solve(readProblem(name));
      const states = statesOf(exact, 1000);
      for (const method of ["merge", "clip", "lifting", "online"] as const) {
        const reports: Report[] = [];
        // A copy, so that nothing derived from the controller is remembered.
        const run = (): ReturnType<typeof reduce> =>
          reduce({ ...exact }, { method, certify: false, onReport: (report) => reports.push(report) });
        const small = await run().catch((error: unknown) =>
          error instanceof PolylawError ? undefined : Promise.reject(error),
        );
        if (!small) continue;
        const { bytes = 0, operations = 0 } = reports[0].chosen ?? {};
        const law = await load(await toWasm(small));
        const [reducing, evaluating] = await fastest([run, () => states.map(law.evaluate)]);
        sheet.row(name, method, bytes, operations, short(reducing), short((1e6 * evaluating) / states.length));
      }
    }
  },
};
