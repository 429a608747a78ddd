import type { Inequalities, Matrix } from "@polylaw/numerics";
import { LIMITED, type Limited } from "./layout.js";
import type { ResolvedMpc } from "./resolved.js";
import { isSoft } from "./sets.js";
import { Signals } from "./signals.js";

/** The limits that are not soft. Those on u and du are over [parameter, u], and the others over the next parameter. */
export function hardLimitsOf(problem: ResolvedMpc): (Inequalities & { name: Limited; isOnNext: boolean })[] {
  const signals = new Signals(problem);
  const { length } = signals.layout;
  return LIMITED.flatMap((name) => {
    const limits = problem.constraints[name];
    if (!limits || isSoft(limits)) return [];
    const rows: Matrix = signals.limitExcess(name, limits);
    const isOnNext = name === "x" || name === "y";
    return {
      name,
      isOnNext,
      A: rows.map((row) => [...row.slice(0, length), ...(isOnNext ? [] : row.slice(signals.size))]),
      b: rows.map((row) => -row[signals.size - 1]),
    };
  });
}
