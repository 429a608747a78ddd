import type { Controller, Problem } from "@polylaw/controller";
import { type SolveOptions, solve } from "@polylaw/mpc";

export async function timedSolve(
  problem: Problem,
  options: SolveOptions,
): Promise<{ controller: Controller; seconds: number }> {
  const start = performance.now();
  const controller = await solve(problem, options);
  return { controller, seconds: (performance.now() - start) / 1000 };
}
