// V = a sum or a maximum along the run, for linear and conewise linear systems. It decreases if |x_M| < |x_0| always.

import type { Terms, TrajectoryFunction } from "@polylaw/controller/internal";
import {
  BoxIndex,
  boxFaces,
  oneNorm,
  type Packed,
  pack,
  reciprocals,
  rescaled,
  rowsIn,
  VertexSpace,
  type WorkLimit,
} from "@polylaw/geometry/internal";
import {
  apply,
  entrywise,
  filled,
  identity,
  LimitError,
  largest,
  type Matrix,
  multiply,
  range,
  scaled,
  TOLERANCE,
  times,
  transpose,
  unit,
  type Vector,
} from "@polylaw/numerics";
import { modeAt } from "@polylaw/systems";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { type Fault, faultOf, unfit } from "../fault.js";
import { checkLevelSets, type UnitSet } from "./level-set.js";

/** Each step of a conewise run is a level of recursion. */
const MAX_CONEWISE_STEPS = 1500;
const MAX_ORTHANT_STATES = 12;

type Norm = TrajectoryFunction["norm"];
const sizeOf = (norm: Norm, x: Vector): number => (norm === 1 ? oneNorm(x) : largest(x));

/** An upper bound of |x_k| / |x_0| over all runs, and a scaled x_0 that comes near it. */
export interface Gain {
  readonly value: number;
  readonly point: Vector;
}

function induced(norm: Norm, T: Matrix): Gain {
  const sums = (norm === 1 ? transpose(T) : T).map((line) => sizeOf(1, line));
  const value = Math.max(...sums);
  const index = Math.max(0, sums.indexOf(value));
  return { value, point: norm === 1 ? filled(T.length).with(index, 1) : T[index].map((entry) => (entry < 0 ? -1 : 1)) };
}

function sphereFacets(norm: Norm, states: number): Packed[] {
  if (norm === "inf") return boxFaces(states);
  if (states > MAX_ORTHANT_STATES)
    throw new LimitError("size", `the 1-norm on cones is limited to ${MAX_ORTHANT_STATES} states`);
  return range(2 ** states).map((code) => {
    const signs = range(states).map((j) => ((code >> j) & 1 ? 1 : -1));
    const orthant = signs.map((sign, j) => filled(states + 1).with(j, -sign));
    return pack([...orthant, [...signs, -1], scaled([...signs, -1], -1)]);
  });
}

/** Follows every sequence of modes that some state takes. On a boundary it follows both sides. */
function conewiseGains(
  modes: readonly { A: Matrix; cone: Packed }[],
  { norm, steps }: TrajectoryFunction,
  workLimit: WorkLimit,
): Gain[] {
  if (steps > MAX_CONEWISE_STEPS)
    throw new LimitError("iterations", `runs on cones are limited to ${MAX_CONEWISE_STEPS} steps`);
  const states = modes[0].A.length;
  const space = new VertexSpace(states, workLimit);
  const modeSizes = modes.map(({ A }) => induced("inf", A).value);
  const gains: Gain[] = range(steps + 1).map(() => ({ value: 0, point: filled(states) }));
  /** `terms` bounds the sums from which T was made, whose rounding may turn a state that nearly cancels. */
  const follow = (T: Matrix, step: number, terms: number): void => {
    let size = 0;
    for (const vertex of space.vertices()) {
      const value = sizeOf(norm, apply(T, vertex));
      if (!(value <= gains[step].value)) gains[step] = { value, point: vertex.slice(0, -1) };
      size = Math.max(size, value);
    }
    if (step === steps || !(size > 0 && size < Infinity)) {
      if (size !== 0) gains.fill({ ...gains[step], value: Infinity }, step + 1);
      return;
    }
    const direction = pack(times(T, 1 / size).map((row) => [...row, 0]));
    const slack = Math.max(TOLERANCE.domain, (8 * states * Number.EPSILON * terms) / size);
    const own = induced("inf", T).value;
    for (const [k, { A, cone }] of modes.entries())
      space.within(cone, direction, slack, () => follow(multiply(A, T), step + 1, modeSizes[k] * own));
  };
  for (const facet of sphereFacets(norm, states)) space.on(facet, 0, () => follow(identity(states), 0, 1));
  return gains;
}

/** The gains of steps 0 to `steps`, with an allowance for the rounding of the products. */
export function gainsOf(
  { modes, piecewise, states }: ClosedLoopSystem,
  V: TrajectoryFunction,
  workLimit: WorkLimit,
): Gain[] {
  const { norm, steps, scale } = V;
  const scaledModes = modes.map(({ A, region }) => {
    const cone = region.A.map((row) => unit(entrywise(row, scale)));
    return { A: rescaled(A, scale), cone: pack(cone, states) };
  });
  const gains = piecewise ? conewiseGains(scaledModes, V, workLimit) : [];
  for (let T: Matrix = identity(states); gains.length <= steps; T = multiply(scaledModes[0].A, T)) {
    gains.push(induced(norm, T));
    workLimit.spend(states ** 2 * (states / 4 + 30));
  }
  // An error made at one step grows by at most the largest gain.
  const size = Math.max(...scaledModes.map(({ A }) => induced(norm, A).value));
  let [most, sum] = [0, 0];
  return gains.map(({ value, point }) => {
    [most, sum] = [Math.max(most, value), sum + value];
    return { value: value + TOLERANCE.proof * (value + size * most * sum), point };
  });
}

/** The least rate that gains prove. A sum loses (1 - c)|x| in a step, where c is the last gain. */
export function rateOf(norm: Norm, gains: readonly Gain[]): number {
  const steps = gains.length - 1;
  const last = gains[steps].value;
  const rate =
    norm === "inf"
      ? last ** (1 / steps)
      : 1 - (1 - last) / gains.slice(0, -1).reduce((sum, { value }) => sum + value, 0);
  return rate + 4 * Number.EPSILON;
}

/** V is at least the norm of the state. */
export const normBall = ({ norm, scale }: TrajectoryFunction): UnitSet => ({
  degree: 1,
  reach: (directions) =>
    directions.map((row) => ({
      value: (1 + TOLERANCE.proof) * sizeOf(norm === 1 ? "inf" : 1, entrywise(row, scale)),
      point: filled(scale.length),
    })),
});

export function trajectoryAt(
  { modes }: ClosedLoopSystem,
  { norm, steps, scale }: TrajectoryFunction,
  rate: number,
  start: Vector,
): number {
  let [x, value] = [start, 0];
  for (let k = 0; k < steps; k++, x = apply(modeAt(modes, x).A, x)) {
    const size = sizeOf(norm, entrywise(x, reciprocals(scale)));
    value = norm === 1 ? value + size : Math.max(value, size && size / rate ** k);
  }
  return value;
}

/** Whether some direction is further from every cone than a run's next mode is looked for. */
function hasGap({ modes, states }: ClosedLoopSystem, scale: Vector, workLimit: WorkLimit): boolean {
  const space = new VertexSpace(states, workLimit);
  const frame = { centre: filled(states), halfWidth: scale };
  const cones = modes.map(({ region }) => pack(rowsIn(region, frame), states + 1));
  return new BoxIndex(cones, space, TOLERANCE.domain).uncovered(space) !== undefined;
}

export function checkTrajectory(
  system: ClosedLoopSystem,
  V: TrajectoryFunction,
  terms: Terms,
  workLimit: WorkLimit,
): Fault | undefined {
  if (system.piecewise && hasGap(system, V.scale, workLimit))
    return unfit("in the function's scale, the system's cones leave a gap in which a run could be lost");
  const gains = gainsOf(system, V, workLimit);
  if (rateOf(V.norm, gains) <= terms.rate) return checkLevelSets(system, normBall(V), terms);
  const state = entrywise(gains[V.steps].point, V.scale);
  const [value, nextValue] = [state, apply(modeAt(system.modes, state).A, state)].map((x) =>
    trajectoryAt(system, V, terms.rate, x),
  );
  return faultOf("fall", { state, isCertain: nextValue > terms.rate * value });
}
