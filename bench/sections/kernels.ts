import { median } from "@polylaw/numerics";
import { short, spread } from "../format.js";
import { kernelRaces } from "../races.js";
import type { Section } from "../section.js";
import { ratios, timeRounds } from "../timing.js";

export const kernels: Section = {
  name: "kernels",
  title: "Kernels",
  method: `Each wasm kernel runs against its baseline on the same seeded input, on one thread. A baseline is the same algorithm in
TypeScript on \`Float64Array\`, without the guards that only degenerate input needs. A kernel's time includes copying its
input and its result. For JSON the baseline is the engine's own. A kernel's minor entry points are not timed: the check of
an enumeration's edges, a polytope's triangulation, a differential equation's runs, and the caps of a basin.

A run is 1,000 LPs, 1,000 QPs, 5,000 simplices for a QP, 2,000 for a difference, 500 parts cut from a polytope,
one cone, 500 regions, 1,000 points to locate or 10,000 boxes. The nonlinear kernels take one uniform mesh of 12,000 to
17,000 cells, and a descent is 20 iterations. The JSON has 200,000 numbers.`,
  async measure(sheet) {
    sheet.table("Kernel", "Input", "Wasm, ms", "TypeScript, ms", "Ratio");
    for (const race of kernelRaces().filter(({ kernel }) => sheet.wants(kernel))) {
      const [ours, theirs] = await timeRounds([race.wasm, race.baseline]);
      const gain = ratios(theirs, ours);
      sheet.row(race.kernel, race.input, short(median(ours)), short(median(theirs)), spread(gain));
    }
  },
};
