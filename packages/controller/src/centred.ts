// A controller is in absolute units. Proofs, approximations and sets work in deviations from its operating point.
import { lawAbout, type Point, type RegionLaw, setAbout } from "@polylaw/laws/internal";
import { type Inequalities, scaled } from "@polylaw/numerics";
import { centredProblem, originOf, type ResolvedProblem } from "@polylaw/problem/internal";
import type { AnyController } from "./controller.js";

/** The law's parameter and input at rest at the operating point, if the problem has one. */
export const restOf = (problem: ResolvedProblem): Point | undefined =>
  "model" in problem && problem.model.operatingPoint ? originOf(problem) : undefined;

/** Whether `model.f` pushes the plant from its operating point, so that the loop does not as a rule settle there. */
export const hasDrift = (problem: ResolvedProblem): boolean =>
  "model" in problem && "A" in problem.model && !!problem.model.f?.some(Boolean);

/** Where zero is among the deviations from a point. What is moved about it is absolute again. */
export const zeroFrom = ({ parameter, u }: Point): Point => ({ parameter: scaled(parameter, -1), u: scaled(u, -1) });

/** A set of deviations from a problem's operating point, in absolute units. */
export function absoluteSet<Own extends Inequalities>(set: Own, problem: ResolvedProblem | undefined): Own {
  const rest = problem && restOf(problem);
  return rest ? setAbout(set, zeroFrom(rest).parameter) : set;
}

type Solved = Pick<AnyController, "problem" | "law" | "feasibleSet" | "invariantPart"> & {
  readonly optimum?: RegionLaw;
};

const known = new WeakMap<Solved, Solved>();

/**
 * The same controller in deviations, where what misses the operating point only by rounding passes through it. One with no
 * operating point is itself. Its structure must have been checked, and its law must be one that is looked up.
 */
export function centredController<Own extends Solved>(controller: Own): Own {
  const { problem, law, optimum, feasibleSet, invariantPart } = controller;
  const rest = restOf(problem);
  if (!rest || !("model" in problem)) return controller;
  if (!known.has(controller)) {
    known.set(controller, {
      ...controller,
      problem: centredProblem(problem),
      law: lawAbout(law, rest),
      ...(optimum && { optimum: lawAbout(optimum, rest) }),
      ...("form" in controller && { form: undefined, exportAs: undefined }),
      ...(feasibleSet && { feasibleSet: setAbout(feasibleSet, rest.parameter) }),
      ...(invariantPart && { invariantPart: invariantPart.map((set) => setAbout(set, rest.parameter)) }),
    });
  }
  return known.get(controller) as Own;
}
