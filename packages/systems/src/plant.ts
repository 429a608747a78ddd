import { addScaled, apply, beside, expm, type Matrix, times, type Vector, zeros } from "@polylaw/numerics";

/** x+ = A x + B u, or its counterpart in continuous time. */
export interface Plant {
  readonly A: Matrix;
  readonly B: Matrix;
}

export const nextState = ({ A, B }: Plant, x: Vector, u: Vector): number[] => addScaled(apply(A, x), 1, apply(B, u));

/** The discrete plant of a continuous one whose input is held between samples: the top of exp([A B; 0 0] T). */
export function sampleWithHold({ A, B }: Plant, sampleTime: number): Plant {
  const [states, inputs] = [A.length, B[0].length];
  const top = expm([...times(beside(A, B), sampleTime), ...zeros(inputs, states + inputs)]).slice(0, states);
  return { A: top.map((row) => row.slice(0, states)), B: top.map((row) => row.slice(states)) };
}
