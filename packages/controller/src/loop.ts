// A plant under its explicit law is a piecewise affine system, over the law's parameter.
import { filled, identity, multiply, zeros } from "@polylaw/numerics";
import type { ResolvedMpc } from "@polylaw/problem";
import { discreteModes, disturbanceCorners, Signals } from "@polylaw/problem";
import type { Mode, System } from "@polylaw/systems";
import type { Controller } from "./controller.js";

/** A region of the law with a mode of the plant. Its rows are the region's, and then the mode's. */
export interface LoopMode extends Mode {
  /** An index into the law's regions. */
  readonly lawRegion: number;
}

export interface ClosedLoop extends System {
  readonly modes: readonly LoopMode[];
}

/** Why a plant under its law is no piecewise affine system over the law's parameter. */
export const whyNoLoop = ({ offsetFree, timeVarying }: ResolvedMpc): string | undefined =>
  offsetFree ? "it runs through an observer" : timeVarying ? "its law varies in time" : undefined;

/** The loop, in which references, measured disturbances and bounds hold their last values; or why it is no such system. */
export function closedLoopOf(
  problem: ResolvedMpc,
  { law, feasibleSet }: Pick<Controller, "law" | "feasibleSet">,
): ClosedLoop | string {
  const reason = whyNoLoop(problem);
  if (reason) return reason;
  const signals = new Signals(problem);
  const { length, states } = signals.layout;
  const axes = identity(length + 1);
  const state = [...axes.slice(0, -1), ...zeros(signals.size - length - 1, length + 1), axes[length]];
  const plants = discreteModes(problem).map((mode) => ({ ...mode, next: signals.next(mode).slice(0, length) }));
  const modes = law.regions.flatMap(({ A, b, F, g }, lawRegion) =>
    plants.map(({ next, region }) => {
      const map = multiply(next, [...state, ...F.map((row, i) => [...row, g[i]])]);
      return {
        A: map.map((row) => row.slice(0, -1)),
        B: zeros(length, 0),
        f: map.map((row) => row[length]),
        region: { A: [...A, ...region.A.map((row) => [...row, ...filled(length - states)])], b: [...b, ...region.b] },
        lawRegion,
      };
    }),
  );
  const none = { A: [], b: [] };
  const disturbance = disturbanceCorners(problem.disturbance, states).map((w) => [...w, ...filled(length - states)]);
  return { piecewise: true, modes, stateLimits: feasibleSet ?? none, inputLimits: none, disturbance };
}
