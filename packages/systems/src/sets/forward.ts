// Forward steps, on general polyhedra, since a start is often a point.
import { Polyhedron } from "@polylaw/geometry";
import type { Inequalities, Watch } from "@polylaw/numerics";
import {
  checkPieceCount,
  type Effort,
  type FoundSet,
  inputsOf,
  rowsOf,
  type System,
  statesOf,
  toPolyhedron,
} from "./system.js";

/** A function that gives the sets which a set can reach in one step, one for each mode that can act on it. */
export function stepper(system: System, watch: Watch): (set: Polyhedron) => Polyhedron[] {
  const [states, inputs] = [statesOf(system), inputsOf(system)];
  const noise = Polyhedron.fromGenerators({ vertices: system.disturbance });
  const modes = system.modes.map((mode) => ({
    ...mode,
    where: toPolyhedron(mode.region, states),
    push:
      inputs === 0
        ? noise
        : toPolyhedron(system.inputLimits, inputs).image(mode.B, undefined, watch).minkowskiSum(noise, watch),
  }));
  return (set) =>
    modes.flatMap(({ A, f, where, push }) => {
      const part = system.piecewise && !where.contains(set, watch) ? set.intersect(where, watch) : set;
      // A mode that only touches a set's boundary does not act on it.
      return part.isEmpty(watch) || part.dimension(watch) < set.dimension(watch)
        ? []
        : part.image(A, f, watch).minkowskiSum(push, watch);
    });
}

function hullOf(sets: readonly Polyhedron[], watch: Watch): Polyhedron[] {
  if (sets.length < 2) return [...sets];
  const all = sets.map((set) => set.generators(watch));
  const [vertices, rays, lines] = (["vertices", "rays", "lines"] as const).map((kind) =>
    all.flatMap((generators) => generators[kind]),
  );
  return [Polyhedron.fromGenerators({ vertices, rays, lines })];
}

function withoutCovered(sets: readonly Polyhedron[], watch: Watch): Polyhedron[] {
  let kept: Polyhedron[] = [];
  for (const set of sets) {
    watch.check();
    if (!kept.some((other) => other.contains(set, watch)))
      kept = [...kept.filter((other) => !set.contains(other, watch)), set];
  }
  return kept;
}

/** The states that can be reached in just that many steps. For a polytopic system it is their convex hull. */
export async function forwardSet(system: System, start: Inequalities, { steps, watch }: Effort): Promise<FoundSet> {
  const next = stepper(system, watch);
  let sets = [toPolyhedron(start, statesOf(system))];
  for (let step = 1; step <= steps; step++) {
    sets = (system.piecewise ? withoutCovered : hullOf)(sets.flatMap(next), watch);
    checkPieceCount(sets.length, step);
    await watch.pause({ stage: "steps", done: step, total: steps });
  }
  const bound = system.piecewise || system.modes.length === 1 ? "exact" : "outer";
  return { pieces: sets.map((set) => rowsOf(set, watch)), bound, steps, finished: true };
}
