import {
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type Controller,
  type Problem,
  type ResolvedMplp,
  type ResolvedMpqp,
  resolveProblem,
  sizesOf,
} from "@polylaw/controller";
import {
  beside,
  InputError,
  type JobOptions,
  type Matrix,
  type Vector,
  Watch,
  withoutIdleNoise,
} from "@polylaw/numerics";
import { DEFAULT_MAX_REGIONS, type ParametricProgram, solveProgram, solveWithBinaries } from "@polylaw/parametric";
import { checkDomain } from "./occupied.js";
import { type Job, type Solved, solveMpc } from "./solve-mpc.js";

export interface SolveOptions extends JobOptions {
  /** The call stops with a `LimitError` past this many regions. The default is 200,000. */
  readonly maxRegions?: number;
}

export function rawProgram(problem: ResolvedMpqp | ResolvedMplp): ParametricProgram {
  const { f, G, w, S, Ge, we, Se } = "mpqp" in problem ? problem.mpqp : problem.mplp;
  const affine = (slope: Matrix, constant: Vector): Matrix => slope.map((row, i) => [...row, constant[i]]);
  const bounds = withoutIdleNoise(beside([...G, ...Ge], [...S, ...Se]), [...w, ...we]);
  return {
    ...("mpqp" in problem ? { H: problem.mpqp.H, F: affine(problem.mpqp.F, f) } : { c: f }),
    parameters: sizesOf(problem).parameters,
    inequalities: { G, S: affine(S, bounds) },
    equalities: { G: Ge, S: affine(Se, bounds.slice(w.length)) },
    domain: problem.domain,
  };
}

async function solveRaw(problem: ResolvedMpqp | ResolvedMplp, job: Job): Promise<Solved> {
  const program = rawProgram(problem);
  const { binary } = "mpqp" in problem ? problem.mpqp : problem.mplp;
  if (binary) {
    const { regions, overlapping } = await solveWithBinaries(program, binary, job);
    return { problem, law: { kind: overlapping ? "candidates" : "regions", regions } };
  }
  const { regions, feasibleSet } = await solveProgram(program, job);
  return { problem, feasibleSet, law: { kind: "regions", regions } };
}

/** The exact explicit controller of a problem: at each state, it gives the input that online MPC would. */
export async function solve(stated: Problem, options: SolveOptions = {}): Promise<Controller> {
  const { maxRegions = DEFAULT_MAX_REGIONS } = options;
  if (!(maxRegions >= 1)) throw new InputError("maxRegions", `must be 1 or more, not ${maxRegions}`);
  const job = { watch: Watch.over(options), maxRegions };
  const problem = resolveProblem(stated);
  checkDomain(problem.domain, job.watch);
  const solved = await ("model" in problem ? solveMpc(problem, job) : solveRaw(problem, job));
  return { format: CONTROLLER_FORMAT, version: CONTROLLER_VERSION, ...solved };
}
