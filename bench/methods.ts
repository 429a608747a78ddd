// Every method, with no option, on the same problems.
import { PolylawError, type Problem, type ReduceOptions, type Report, reduce, toWasm } from "@polylaw/cli";
import { load } from "@polylaw/runtime";
import { percent, short } from "./tables.js";
import { fastest } from "./timing.js";

export const COMPARED = [
  "double-integrator-continuous",
  "oscillator",
  "unstable-plant",
  "rate-limit",
  "quadruple-tank",
  "pendulum",
];
export const METHODS = [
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
export async function figuresOf(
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
