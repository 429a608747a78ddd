// Quick proofs that no certificate of convergence can exist.
import { largest, showPoint } from "@polylaw/numerics";
import { type Effort, frameLoop, type Subject } from "@polylaw/verify";
import { fastestGrowth } from "./linear.js";
import { nominal } from "./method.js";

const show = (growth: number): number => Number(growth.toPrecision(growth < 1.001 ? 15 : 6));

/** Why the origin does not attract the states around it, if that is plain to see. */
export function whyUnstable(subject: Subject, effort: Effort): string | undefined {
  const { piecewise, modes, formulas, isDisturbed } = subject;
  if (formulas?.includes(null)) return undefined;
  const cells = piecewise ? frameLoop(nominal(subject), undefined, effort).cells : undefined;
  const atOrigin = modes.filter((_, k) => !cells || cells[k].cone);
  const moved = modes.find(({ f }, k) => (cells ? cells[k].cone && !cells[k].isAtRest : largest(f) > 0));
  if (moved && !isDisturbed) return `the origin is no equilibrium: its next state is ${showPoint(moved.f)}`;
  if (atOrigin.length === 0 || (piecewise && atOrigin.length > 1)) return undefined;
  const { growth, sequence } = fastestGrowth(atOrigin.map(({ A }) => A));
  if (growth < 1) return undefined;
  return atOrigin.length === 1
    ? `the origin is not asymptotically stable by its linear part, which has an eigenvalue of modulus ${show(growth)}`
    : `the origin is not asymptotically stable: repeating the modes ${sequence.join(", ")} grows a state by ${show(growth)} a step`;
}
