// A plant under its explicit law is a piecewise affine system, over the law's parameter.
import { discreteModes, disturbanceCorners, type RegionLaw, type ResolvedMpc } from "@polylaw/controller";
import { filled, type Inequalities, identity, multiply, type Watch, zeros } from "@polylaw/numerics";
import { invariantSet, type System } from "@polylaw/systems";
import { Signals } from "./signals.js";

const MAX_STEPS = 500;

/** The loop, in which references, measured disturbances and bounds hold their last values; or why it is no such system. */
export function closedLoopOf(problem: ResolvedMpc, law: RegionLaw): System | string {
  if (problem.offsetFree) return "it runs through an observer";
  if (problem.timeVarying) return "its law varies in time";
  if (law.kind === "candidates") return "the boundaries between its laws are curved";
  const signals = new Signals(problem);
  const { length, states } = signals.layout;
  const axes = identity(length + 1);
  const state = [...axes.slice(0, -1), ...zeros(signals.size - length - 1, length + 1), axes[length]];
  const plants = discreteModes(problem).map((mode) => ({ ...mode, next: signals.next(mode).slice(0, length) }));
  const modes = law.regions.flatMap(({ A, b, F, g }) =>
    plants.map(({ next, region }) => {
      const map = multiply(next, [...state, ...F.map((row, i) => [...row, g[i]])]);
      return {
        A: map.map((row) => row.slice(0, -1)),
        B: zeros(length, 0),
        f: map.map((row) => row[length]),
        region: { A: [...A, ...region.A.map((row) => [...row, ...filled(length - states)])], b: [...b, ...region.b] },
      };
    }),
  );
  const none = { A: [], b: [] };
  const disturbance = disturbanceCorners(problem.disturbance, states).map((w) => [...w, ...filled(length - states)]);
  return { piecewise: true, modes, stateLimits: none, inputLimits: none, disturbance };
}

/** The part of the domain that the disturbed loop never leaves. Where it cannot be found, a warning says why. */
export async function invariantPartOf(
  problem: ResolvedMpc,
  law: RegionLaw,
  watch: Watch,
): Promise<readonly Inequalities[] | undefined> {
  const loop = closedLoopOf(problem, law);
  const found = typeof loop === "string" ? undefined : await invariantSet(loop, 1, { steps: MAX_STEPS, watch });
  if (!found?.finished) {
    const reason = found ? `the search had not ended at its limit, after ${found.steps} steps` : loop;
    watch.warn(`the disturbed loop may leave the domain, and no part is known that it never leaves: ${reason}`);
    return undefined;
  }
  if (found.pieces.length === 0) watch.warn("from every state, the disturbance can drive the loop out of the domain");
  return found.pieces;
}
