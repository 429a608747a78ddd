// Quick signs that a search for a proof of convergence would be in vain.
import { apply, largest, norm, range, seededRandom, showPoint, unit } from "@polylaw/numerics";
import { modeAt } from "@polylaw/systems";
import { type Effort, frameLoop, type Subject } from "@polylaw/verify";
import { fastestGrowth } from "./linear.js";
import { nominal } from "./method.js";

const RUNS = 20;
const LONG = 1000;
const GROWN = 1e6;

const show = (growth: number): number => Number(growth.toPrecision(growth < 1.001 ? 15 : 6));

/** Of a run on cones that still grows long after any transient, no search would prove anything. */
function whyRunsGrow({ modes, states }: Subject): string | undefined {
  const random = seededRandom(1);
  for (let run = 0; run < RUNS; run++) {
    const start = range(states).map(() => Math.round(200 * random() - 100));
    let [x, growth] = [start, 0];
    for (let step = 0; step < 2 * LONG; step++) {
      const next = apply(modeAt(modes, x).A, x);
      if (step >= LONG) growth += Math.log(norm(next));
      x = unit(next);
    }
    if (growth > Math.log(GROWN))
      return `the run from ${showPoint(start)} still grows after ${2 * LONG} steps, by ${show(Math.exp(growth / LONG))} a step`;
  }
  return undefined;
}

/** Why the origin does not attract the states around it, if that is plain to see. */
export function whyUnstable(subject: Subject, effort: Effort): string | undefined {
  const { piecewise, modes, formulas, isDisturbed } = subject;
  if (formulas?.includes(null) || subject.controller?.law.kind === "candidates") return undefined;
  const cells = piecewise ? frameLoop(nominal(subject), undefined, effort).cells : undefined;
  const atOrigin = modes.filter((_, k) => !cells || cells[k].cone);
  const moved = modes.find(({ f }, k) => (cells ? cells[k].cone && !cells[k].isAtRest : largest(f) > 0));
  if (moved && !isDisturbed) return `the origin is no equilibrium: its next state is ${showPoint(moved.f)}`;
  if (piecewise && subject.isHomogeneous) return whyRunsGrow(subject);
  if (atOrigin.length === 0 || (piecewise && atOrigin.length > 1)) return undefined;
  const { growth, sequence } = fastestGrowth(atOrigin.map(({ A }) => A));
  if (growth < 1) return undefined;
  return atOrigin.length === 1
    ? `the origin is not asymptotically stable by its linear part, which has an eigenvalue of modulus ${show(growth)}`
    : `the origin is not asymptotically stable: repeating the modes ${sequence.join(", ")} grows a state by ${show(growth)} a step`;
}
