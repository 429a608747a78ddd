// Why a loop leaves its law's domain.
import { type Controller, evaluate } from "@polylaw/controller";
import { addScaled, apply, dot, dotSize, type Inequalities, TOLERANCE, type Vector } from "@polylaw/numerics";
import { absoluteState, type ClosedLoopSystem, type Fault, type Reference } from "@polylaw/verify/internal";

export interface Escape {
  readonly state: Vector;
  readonly reason: string;
  /** Whether the next state is outside the problem's `domain`, or inside it and infeasible. Absent if that is not known. */
  readonly cause?: "outside-domain" | "infeasible";
}

const holds = ({ A, b }: Inequalities, x: Vector, share = 0): boolean =>
  A.every((row, i) => dot(row, x) - b[i] <= share * (dotSize(row, x) + Math.abs(b[i])));

async function causeOf(system: ClosedLoopSystem, state: Vector, reference: Reference): Promise<Escape["cause"]> {
  const controller = system.controller as Controller;
  const successors = system.modes
    .filter(({ region }) => holds(region, state, TOLERANCE.domain))
    .flatMap(({ A, f }) => system.disturbance.map((w) => addScaled(addScaled(apply(A, state), 1, f), 1, w)));
  const inputs = evaluate(controller, successors);
  const lost = successors.filter((_, k) => !inputs[k]);
  if (lost.length === 0 || system.isOverlapping) return undefined;
  if (lost.some((x) => !holds(controller.problem.domain, x))) return "outside-domain";
  return (await reference.gives(system.stated as Controller)) ? "infeasible" : undefined;
}

/** `reference` is for a law that may be its problem's optimum. */
export async function escapeOf(
  system: ClosedLoopSystem,
  fault?: Fault,
  reference?: Reference,
): Promise<Escape | undefined> {
  if (!fault?.state) return undefined;
  const { state, reason, condition } = fault;
  const cause = reference && condition === "stay" ? await causeOf(system, state, reference) : undefined;
  return { state: absoluteState(state, system), reason, ...(cause && { cause }) };
}
