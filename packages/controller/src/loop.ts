// The closed loop as plain data. Simulation, the proofs and the report all read it.
import { add, filled, type Inequalities, identity, type Matrix, multiply, subtract, zeros } from "@polylaw/numerics";
import { normalFormOf, type ResolvedMpc, type ResolvedProblem } from "@polylaw/problem/internal";
import type { Mode, System } from "@polylaw/systems";
import type { Controller } from "./controller.js";

/**
 * All that is around the law: the plant, any observer, and the previous input. Its state z is the law's parameter, and
 * then, behind an observer, the plant's own state. References, measured disturbances and bounds hold their last values.
 */
export interface OpenLoop {
  /** Where the plant's own state starts in z. */
  readonly plantAt: number;
  /** Each region is over z, and `next` is the next z, over [z; 1; u]. */
  readonly modes: readonly { readonly region: Inequalities; readonly next: Matrix }[];
}

export function openLoopOf({ problem, observer }: { problem: ResolvedMpc } & Pick<Controller, "observer">): OpenLoop {
  const { signals, layout, modes } = normalFormOf(problem);
  const { length, states, inputs, offset, measured } = layout;
  const plantAt = observer ? length : 0;
  const size = Math.max(length, plantAt + states);
  const axes = identity(size + 1 + inputs);
  const partAt = (start: number, count: number): Matrix => axes.slice(start, start + count);
  const [x, one, u] = [partAt(plantAt, states), axes[size], partAt(size + 1, inputs)];
  const through = (next: Matrix, parameter: Matrix): Matrix =>
    multiply(next.slice(0, length), [...parameter, ...zeros(signals.size - length - 1, axes.length), one, ...u]);
  const nextOf = (next: Matrix): Matrix => {
    const own = through(next, partAt(0, length));
    if (!observer) return own;
    const estimate = [...partAt(0, states), ...partAt(offset.start, offset.size)];
    const innovation = subtract(multiply(problem.model.C, x), multiply(observer.C, estimate));
    const predicted = add(
      multiply(observer.A, estimate),
      multiply(observer.B, [...u, ...partAt(measured.start, measured.size)]),
    );
    const corrected = add(predicted, multiply(observer.L, innovation));
    // The plant has its own state, and none of the offset that the observer supposes.
    const real = [...x, ...partAt(states, length - states)].toSpliced(
      offset.start,
      offset.size,
      ...zeros(offset.size, axes.length),
    );
    const parameter = [...corrected.slice(0, states), ...own.slice(states)].toSpliced(
      offset.start,
      offset.size,
      ...corrected.slice(states),
    );
    return [...parameter, ...through(next, real).slice(0, states)];
  };
  return {
    plantAt,
    modes: modes.map(({ region: { A, b }, next }) => ({
      region: { A: A.map((row) => filled(size).toSpliced(plantAt, states, ...row)), b },
      next: nextOf(next),
    })),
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
  if (problem.offsetFree) return "the checker has no model of a loop that runs through an observer";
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
  const [open, axes] = [openLoopOf({ problem }), identity(length + 1)];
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
