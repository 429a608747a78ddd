// The observer of the state and of any constant offset, with an error that names the cause where there is none.

import type { Observer } from "@polylaw/controller";
import {
  add,
  beside,
  type Complex,
  closedDelta,
  deltaOf,
  filled,
  InputError,
  isStable,
  type Matrix,
  multiply,
  shiftOf,
  solveLinear,
  solveRiccati,
  times,
  transpose,
  zeros,
} from "@polylaw/numerics";
import {
  type DiscreteMode,
  defaultOffsetOf,
  isHard,
  labelsOf,
  normalFormOf,
  type ResolvedMpc,
  weightsFor,
} from "@polylaw/problem/internal";
import type { Plant } from "@polylaw/systems";
import { stuckPart } from "@polylaw/systems/internal";
import { dual, short } from "./regulator.js";

const showComplex = ({ real, imaginary }: Complex): string =>
  `${short(real)}${imaginary === 0 ? "" : ` ± ${short(Math.abs(imaginary))}i`}`;

/** What is read, over the state and the offset. */
function readingsOf({ model, sensors, offsetFree }: ResolvedMpc): Matrix {
  const { C } = sensors ?? model;
  return offsetFree ? beside(C, offsetFree.C) : C;
}

function checkDetectable(problem: ResolvedMpc, mode: DiscreteMode, seen: Plant): void {
  const { sensors, model } = problem;
  const { eigenvalues, states } = stuckPart(dual(deltaOf(mode), (sensors ?? model).C));
  if (eigenvalues.length > 0) {
    const names = states.map((j) => labelsOf(problem).x[j].name).join(", ");
    throw new InputError(
      sensors ? "sensors.C" : "offsetFree",
      `the plant is not detectable: the ${sensors ? "sensors" : "outputs"} cannot see the mode whose discrete eigenvalue is ${showComplex(eigenvalues[0])}, which lies in ${names}`,
    );
  }
  const read = sensors ? "sensors" : "outputs";
  if (stuckPart(seen).eigenvalues.length > 0)
    throw new InputError(
      "offsetFree",
      `the ${read} cannot tell this disturbance from the state, in the mode whose discrete eigenvalue is 1; give another B or C, or more ${read}`,
    );
}

/** Its gain is the user's, or that of the steady Kalman filter. With `sensors`, it corrects before the law is asked. */
export function observerOf(problem: ResolvedMpc, mode: DiscreteMode): Observer | undefined {
  const { offsetFree, sensors } = problem;
  if (!offsetFree && !sensors) return undefined;
  const [states, offsets] = [mode.A.length, mode.offset[0].length];
  const { increment, sampleTime } = deltaOf(mode);
  const delta = { increment: [...beside(increment, mode.offset), ...zeros(offsets, states + offsets)], sampleTime };
  const C = readingsOf(problem);
  const seen = dual(delta, C);
  checkDetectable(problem, mode, seen);
  const { Q, R } = sensors ?? offsetFree ?? {};
  const kalman = Q && R && solveRiccati({ ...seen, Q, R });
  const K = offsetFree?.L ? times(transpose(offsetFree.L), -1) : kalman?.K;
  if (!K)
    throw new InputError(
      sensors ? "sensors.Q" : "offsetFree.Q",
      "must put noise on each disturbance, and on each mode on the unit circle",
    );
  if (!isStable(closedDelta(seen, K))) throw new InputError("offsetFree.L", "makes the observer unstable");
  const known = beside(mode.B, mode.measured);
  // M = P C' (C P C' + R)^-1
  const CP = kalman && multiply(C, kalman.P);
  const M = sensors && CP && solveLinear(add(multiply(CP, transpose(C)), sensors.R), CP);
  if (sensors && !M) throw new InputError("sensors.R", "is too small beside sensors.Q for the gain to be found");
  return {
    A: shiftOf(delta.increment),
    B: [...known, ...zeros(offsets, known[0].length)],
    C,
    L: times(transpose(K), -1),
    ...(M && { M: transpose(M) }),
  };
}

/**
 * A hard constraint holds for the estimate. Unless its row is a combination of the readings, a load that the observer does
 * not model moves the true signal away from that. A disturbance that the user has placed is taken to be the load.
 */
export function biasWarningOf(problem: ResolvedMpc): string | undefined {
  const { model, sensors, offsetFree } = problem;
  if (!offsetFree && !sensors) return undefined;
  const usual = defaultOffsetOf(model, sensors?.C);
  if (offsetFree && `${[offsetFree.B, offsetFree.C]}` !== `${[usual.B, usual.C]}`) return undefined;
  const { signals, layout, constraints } = normalFormOf(problem);
  const { offset, states } = layout;
  const [labels, readings] = [labelsOf(problem), readingsOf(problem)];
  const names = constraints.flatMap((constraint) => {
    const { name, set, isOnNext } = constraint;
    if (!isOnNext || !isHard(constraint)) return [];
    const entries = set.A.concat(
      layout.variableBounds.flatMap(({ signal, entry }) =>
        signal === name ? [filled(signals[name].length).with(entry, 1)] : [],
      ),
    );
    return signals.limitExcess(name, set).flatMap((row, i) => {
      const estimated = [...row.slice(0, states), ...row.slice(offset.start, offset.start + offset.size)];
      if (weightsFor(estimated, readings)) return [];
      return labels[name as "x" | "y"].flatMap((label, j) => (entries[i][j] === 0 ? [] : label.name));
    });
  });
  if (names.length === 0) return undefined;
  return `the hard constraints on ${[...new Set(names)].join(", ")} act on an estimate, which a load can bias, so the plant may violate them; measure that signal, or give offsetFree.B where the load enters`;
}
