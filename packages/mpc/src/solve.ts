import {
  CONTROLLER_FORMAT,
  CONTROLLER_VERSION,
  type Controller,
  discretePlant,
  inputLimits,
  type Problem,
  type ResolvedMpc,
  type ResolvedMpqp,
  resolveProblem,
  sizesOf,
} from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import {
  beside,
  fittedRegion,
  type Inequalities,
  InfeasibleError,
  InputError,
  type JobOptions,
  type Matrix,
  type Vector,
  Watch,
  withoutIdleNoise,
} from "@polylaw/numerics";
import { type Mpqp, solveMpqp } from "@polylaw/parametric";
import { condense } from "./condense.js";
import { chooseIngredients } from "./ingredients.js";
import { snapLaw } from "./saturation.js";

export interface SolveOptions extends JobOptions {
  /** The call stops with a `LimitError` past this many regions. The default is 200,000. */
  readonly maxRegions?: number;
}

/** Fails if the set is empty, and says whether it has an interior. */
function checkOccupied(field: string, set: Inequalities, dimension: number, watch: Watch): boolean {
  if (fittedRegion(set, dimension).kind === "solid") return true;
  const hull = Polyhedron.fromConstraints({ ...set, dimension }).dimension(watch);
  if (hull < 0) throw new InfeasibleError(`the problem is infeasible: ${field} is an empty set`);
  return hull === dimension;
}

async function mpcProgram(problem: ResolvedMpc, watch: Watch): Promise<Mpqp> {
  const { u, x, y, terminal } = problem.constraints;
  const plant = { ...discretePlant(problem), Q: problem.cost.Q, R: problem.cost.R };
  for (const [name, set] of Object.entries({ u, x, y, terminal })) {
    if (typeof set !== "string" && !("soft" in set) && set.A.length > 0)
      checkOccupied(`constraints.${name}`, set, set.A[0].length, watch);
  }
  return condense(problem, plant, await chooseIngredients(problem, plant, watch));
}

function rawProgram(problem: ResolvedMpqp): Mpqp {
  const { H, f, F, G, w, S, Ge, we, Se } = problem.mpqp;
  const affine = (slope: Matrix, constant: Vector): Matrix => slope.map((row, i) => [...row, constant[i]]);
  const bounds = withoutIdleNoise(beside([...G, ...Ge], [...S, ...Se]), [...w, ...we]);
  return {
    parameters: sizesOf(problem).parameters,
    H,
    F: affine(F, f),
    inequalities: { G, S: affine(S, bounds) },
    equalities: { G: Ge, S: affine(Se, bounds.slice(w.length)) },
    domain: problem.domain,
  };
}

/** The exact explicit controller of a problem: at each state, it gives the input that online MPC would. */
export async function solve(stated: Problem, options: SolveOptions = {}): Promise<Controller> {
  const watch = Watch.over(options);
  const problem = resolveProblem(stated);
  const program = "mpqp" in problem ? rawProgram(problem) : await mpcProgram(problem, watch);
  if (!checkOccupied("domain", problem.domain, program.parameters, watch)) {
    throw new InputError("domain", "has no interior; each entry needs room to vary");
  }
  const { regions, feasibleSet, box } = await solveMpqp(program, { maxRegions: options.maxRegions, watch });
  const limits = inputLimits(problem);
  const extent = box.max.map((high, j) => Math.max(high, -box.min[j]));
  return {
    format: CONTROLLER_FORMAT,
    version: CONTROLLER_VERSION,
    problem,
    feasibleSet,
    law: {
      kind: "regions",
      regions: "mpqp" in problem ? regions : regions.map((region) => snapLaw(region, limits, extent)),
    },
  };
}
