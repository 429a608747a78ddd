// Every method, with no option, on the same problems.
import { PolylawError, type Problem, type ReduceOptions, type Report, reduce, solve, toWasm } from "@polylaw/cli";
import { load } from "@polylaw/runtime";
import { percent, short } from "../format.js";
import { readProblem, statesOf } from "../problems.js";
import type { Section } from "../section.js";
import { fastest } from "../timing.js";

const COMPARED = [
  "double-integrator-continuous",
  "oscillator",
  "unstable-plant",
  "rate-limit",
  "quadruple-tank",
  "pendulum",
];
const METHODS = [
  "merge",
  "clip",
  "lifting",
  "online",
  "fit",
  "clf-grid",
  "iss-grid",
  "kd-tree",
  "relaxed-kkt",
  "switching",
  "multirate",
  "interpolate",
] as const;
const MAX_SECONDS = 90;

/** Bytes, time to evaluate, cost lost, domain kept, and time to build from the problem, with its proof. */
async function figuresOf(
  problem: Problem,
  method: ReduceOptions["method"],
  states: readonly (readonly number[])[],
): Promise<string> {
  const reports: Report[] = [];
  const start = performance.now();
  try {
    const small = await reduce(problem, { method, maxSeconds: MAX_SECONDS, onReport: (own) => reports.push(own) });
    const seconds = (performance.now() - start) / 1000;
    const { bytes = 0, costLost = 0, domainKept = 0 } = reports[0].chosen ?? {};
    const law = await load(await toWasm(small));
    const kept = states.filter((state) => law.evaluate(state));
    const [milliseconds] = await fastest([() => kept.map(law.evaluate)]);
    const nanoseconds = short((1e6 * milliseconds) / kept.length, 2);
    return `${bytes} B, ${nanoseconds} ns, ${percent(costLost)}, ${percent(domainKept, 0)}, ${short(seconds, 2)} s`;
  } catch (error) {
    if (!(error instanceof PolylawError)) throw error;
    return error.name === "LimitError" ? "at a limit" : "does not apply";
  }
}

export const methods: Section = {
  name: "methods",
  title: "Every method on six problems",
  method: `In f64 and with no other flag. The time to build runs from the problem to the checked result, within a limit of ${MAX_SECONDS} s.
The cost lost is the sampled mean. The number of parameters follows each name.

Each cell has the bytes, the time to evaluate, the cost lost, the domain kept, and the time to build.`,
  async measure(sheet) {
    const problems = COMPARED.map(readProblem);
    const states = await Promise.all(problems.map(async (problem) => statesOf(await solve(problem), 2000)));
    sheet.table("Method", ...COMPARED.map((name, k) => `${name} (${states[k][0].length})`));
    for (const method of METHODS.filter((own) => sheet.wants(own))) {
      const cells: string[] = [];
      for (const [k, problem] of problems.entries()) cells.push(await figuresOf(problem, method, states[k]));
      sheet.row(`\`${method}\``, ...cells);
    }
  },
};
