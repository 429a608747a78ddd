import { toWasm } from "@polylaw/codegen";
import type { Controller, Problem } from "@polylaw/controller";
import { type Certification, certify } from "@polylaw/lyapunov";
import { type SolveOptions, solve } from "@polylaw/mpc";
import { LimitError, Watch } from "@polylaw/numerics";

export interface BuildOptions extends SolveOptions {
  /** False skips the search for a proof. */
  readonly certify?: boolean;
}

export interface Build {
  /** With its certificate, if one was found. */
  readonly controller: Controller;
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** What the search for a proof came to. */
  readonly certification?: Certification<Controller>;
  /** The time that solving took, without the export or the proof. */
  readonly seconds: number;
}

export async function timedSolve(problem: Problem, options: SolveOptions): Promise<Omit<Build, "wasm">> {
  const start = performance.now();
  const controller = await solve(problem, options);
  return { controller, seconds: (performance.now() - start) / 1000 };
}

/** The controller is of use without a proof, so running out of time here does not lose it. */
function outOfTime(error: unknown): Certification<Controller> {
  if (!(error instanceof LimitError)) throw error;
  return { outcome: "unknown", reason: `the search ${error.message}`, attempts: [], limited: true };
}

/** The main job: solves a problem, exports its controller, and looks for a proof. */
export async function build(problem: Problem, options: BuildOptions = {}): Promise<Build> {
  const job = Watch.shared(options);
  const solved = await timedSolve(problem, job);
  const wasm = await toWasm(solved.controller, job);
  if (options.certify === false) return { ...solved, wasm };
  const certification = await certify(solved.controller, Watch.over(job)).catch(outOfTime);
  return {
    ...solved,
    ...(certification.outcome === "proven" && { controller: certification.certified }),
    wasm,
    certification,
  };
}
