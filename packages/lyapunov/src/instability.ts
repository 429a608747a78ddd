// Quick signs that a search for a proof of convergence would be in vain.

import { type WorkLimit, worstExcess } from "@polylaw/geometry/internal";
import { apply, entrywise, largest, norm, seededRandom, showPoint, unit } from "@polylaw/numerics";
import { originOf } from "@polylaw/problem/internal";
import { absoluteState, type ClosedLoopSystem, type NormalisedLoop, normaliseLoop } from "@polylaw/verify/internal";
import { fastestGrowth, naturalScale } from "./linear.js";
import { nominal } from "./method.js";

const RUNS = 10;
const LONG = 1000;
const GROWN = 100;

const show = (growth: number): number => Number(growth.toPrecision(growth < 1.001 ? 15 : 6));

/** A run on the cones at the origin that still grows long after any transient. */
function whyRunsGrow({ cells, frame, reach }: NormalisedLoop): string | undefined {
  const cones = cells.filter(({ isAtRest }) => isAtRest);
  const random = seededRandom(1);
  for (let run = 0; run < RUNS; run++) {
    const start = frame.centre.map(() => 2 * random() - 1);
    let [direction, growth] = [unit(start), 0];
    for (let step = 0; step < 2 * LONG && growth > -Infinity; step++) {
      const z = [...direction, 0];
      const cell = cones.find(({ cone }) => worstExcess(cone?.rows ?? [], z, reach) <= reach);
      const next = cell ? apply(cell.map.rows, z).slice(0, -1) : [];
      if (step >= LONG || !cell) growth += Math.log(norm(next));
      direction = unit(next);
    }
    if (growth > Math.log(GROWN))
      return `near the origin, the run from the direction ${showPoint(entrywise(start, frame.halfWidth))} still grows after ${2 * LONG} steps, by ${show(Math.exp(growth / LONG))} a step`;
  }
  return undefined;
}

/** A discrete input can rest only at a level. */
function ofLevels({ controller }: ClosedLoopSystem): string {
  const problem = controller?.problem;
  if (!problem || !("model" in problem)) return "";
  const { u } = originOf(problem);
  const isBetween = problem.constraints.u.values?.some((levels, i) => levels && !levels.includes(u[i]));
  return isBetween ? "; its steady input is not one of the levels, so the loop cannot rest there" : "";
}

/** Why the origin does not attract the states around it, if that is plain to see. */
export function whyUnstable(system: ClosedLoopSystem, workLimit: WorkLimit): string | undefined {
  const { piecewise, modes, formulas, isDisturbed, isHomogeneous, isOverlapping } = system;
  if (formulas?.includes(null) || isOverlapping) return undefined;
  const scale = isHomogeneous ? naturalScale(modes.map(({ A }) => A)) : undefined;
  const loop = piecewise ? normaliseLoop(nominal(system), scale, workLimit) : undefined;
  const cones = loop?.cells.map(({ cone }) => cone);
  const moved = modes.find(({ f }, k) => (loop ? cones?.[k] && !loop.cells[k].isAtRest : largest(f) > 0));
  if (moved)
    return isDisturbed
      ? undefined
      : `the origin is no equilibrium: its next state is ${showPoint(absoluteState(moved.f, system))}${ofLevels(system)}`;
  const atOrigin = modes.filter((_, k) => !cones || cones[k]);
  if (loop && (atOrigin.length !== 1 || cones?.some((cone) => cone?.rows.length))) return whyRunsGrow(loop);
  const { growth, sequence } = fastestGrowth(atOrigin.map(({ A }) => A));
  if (growth < 1) return undefined;
  return atOrigin.length === 1
    ? `the origin is not asymptotically stable by its linear part, which has an eigenvalue of modulus ${show(growth)}`
    : `the origin is not asymptotically stable: repeating the modes ${sequence.map((mode) => mode + 1).join(", ")} grows a state by ${show(growth)} a step`;
}
