// The closed loop as plain data. The proofs, the sets and the report read it.
import {
  addScaled,
  apply,
  filled,
  type Inequalities,
  identity,
  type Matrix,
  multiply,
  scaled,
  zeros,
} from "@polylaw/numerics";
import { about, normalFormOf, type ResolvedMpc, type ResolvedProblem } from "@polylaw/problem/internal";
import type { Mode, System } from "@polylaw/systems";
import type { Controller } from "./controller.js";

/**
 * All that is around a law that is given the true state. Its state z is the law's parameter, in absolute units.
 * References, measured disturbances and bounds hold their last values.
 */
export interface OpenLoop {
  /** Each region is over z, and `next` is the next z, over [z; 1; u]. */
  readonly modes: readonly { readonly region: Inequalities; readonly next: Matrix }[];
}

export function openLoopOf(problem: ResolvedMpc): OpenLoop {
  const { signals, layout, modes, origin } = normalFormOf(problem);
  const { length, states } = layout;
  const rest = [...origin.parameter, 0, ...origin.u];
  return {
    modes: modes.map(({ region, next }) => {
      const { A, b } = about(region, scaled(origin.x, -1));
      const rows = next.slice(0, length).map((row) => row.toSpliced(length, signals.size - length - 1));
      const shifts = addScaled(origin.parameter, -1, apply(rows, rest));
      return {
        region: { A: A.map((row) => filled(length).toSpliced(0, states, ...row)), b },
        next: rows.map((row, j) => row.with(length, row[length] + shifts[j])),
      };
    }),
  };
}

/** A region of the law with a mode of the plant. Its rows are the region's, and then the mode's. */
export interface LoopMode extends Mode {
  /** An index into the law's regions. */
  readonly lawRegion: number;
}

export interface ClosedLoop extends System {
  readonly modes: readonly LoopMode[];
}

/** Why no proof or set can yet be had of a problem's loop. */
export function whyNoLoop(problem: ResolvedProblem): string | undefined {
  if (!("model" in problem)) return "a raw program has no plant, and so no loop";
  if (problem.offsetFree || problem.sensors) return "the checker has no model of a loop that runs through an observer";
  return problem.timeVarying ? "the checker has no model of a law that varies in time" : undefined;
}

/** An autonomous piecewise affine system, with a cell for each region and mode. `whyNoLoop` must have no reason. */
export function closeLoop(
  problem: ResolvedMpc,
  { law, feasibleSet }: Pick<Controller, "law" | "feasibleSet">,
): ClosedLoop {
  const {
    layout: { length, states },
    disturbance,
  } = normalFormOf(problem);
  const [open, axes] = [openLoopOf(problem), identity(length + 1)];
  const modes = law.regions.flatMap(({ A, b, F, g }, lawRegion) =>
    open.modes.map(({ next, region }) => {
      const map = multiply(next, [...axes, ...F.map((row, i) => [...row, g[i]])]);
      return {
        A: map.map((row) => row.slice(0, -1)),
        B: zeros(length, 0),
        f: map.map((row) => row[length]),
        region: { A: [...A, ...region.A], b: [...b, ...region.b] },
        lawRegion,
      };
    }),
  );
  const [none, pushes] = [{ A: [], b: [] }, disturbance().map((w) => [...w, ...filled(length - states)])];
  return { piecewise: true, modes, stateLimits: feasibleSet ?? none, inputLimits: none, disturbance: pushes };
}
