import { toWasm } from "@polylaw/codegen";
import type { Controller, Problem } from "@polylaw/controller";
import { type SolveOptions, solve } from "@polylaw/mpc";
import { Watch } from "@polylaw/numerics";

export interface Build {
  readonly controller: Controller;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** The time that solving took, without the export. */
  readonly seconds: number;
}

export async function timedSolve(problem: Problem, options: SolveOptions): Promise<Omit<Build, "wasm">> {
  const start = performance.now();
  const controller = await solve(problem, options);
  return { controller, seconds: (performance.now() - start) / 1000 };
}

/** The main job: solves a problem, and exports its controller. */
export async function build(problem: Problem, options: SolveOptions = {}): Promise<Build> {
  const job = Watch.shared(options);
  const solved = await timedSolve(problem, job);
  return { ...solved, wasm: await toWasm(solved.controller, job) };
}
