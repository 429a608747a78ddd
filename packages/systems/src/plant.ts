import {
  addScaled,
  apply,
  beside,
  dot,
  expm1,
  type Inequalities,
  type LinearMap,
  type Matrix,
  norm,
  shiftOf,
  times,
  type Vector,
  zeros,
} from "@polylaw/numerics";

/** x+ = A x + B u */
export interface Plant extends LinearMap {
  readonly B: Matrix;
}

/** x+ = A x + B u + f, where x is in the region. A plant with no inputs has empty rows in B. */
export interface Mode extends Plant {
  readonly f: Vector;
  readonly region: Inequalities;
}

export const nextState = ({ A, B, f }: Mode, x: Vector, u: Vector): number[] =>
  addScaled(addScaled(apply(A, x), 1, apply(B, u)), 1, f);

/** The first mode that holds a state, or else the one that it is nearest to. */
export function modeAt<M extends Pick<Mode, "region">>(modes: readonly M[], x: Vector): M {
  const distances = modes.map(({ region: { A, b } }) =>
    Math.max(0, ...A.map((row, i) => (dot(row, x) - b[i]) / (norm(row) || 1))),
  );
  return modes[distances.indexOf(Math.min(...distances))];
}

const fromIncrement = (increment: Matrix, B: Matrix, sampleTime: number): Plant => ({
  A: shiftOf(increment),
  B,
  delta: { increment, sampleTime },
});

/** The discrete plant of a continuous one whose input is held between samples: the top of exp([A B; 0 0] T). */
export function sampleWithHold({ A, B }: Plant, sampleTime: number): Plant {
  const [states, inputs] = [A.length, B[0].length];
  const top = expm1([...times(beside(A, B), sampleTime), ...zeros(inputs, states + inputs)]).slice(0, states);
  return fromIncrement(
    top.map((row) => row.slice(0, states)),
    top.map((row) => row.slice(states)),
    sampleTime,
  );
}

/** The plant with (x+ - x) / T = A x + B u. */
export const fromDeltaForm = ({ A, B }: Plant, sampleTime: number): Plant =>
  fromIncrement(times(A, sampleTime), times(B, sampleTime), sampleTime);
