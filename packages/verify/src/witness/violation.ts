// Whether a condition fails at a state for the certificate as it is stated, and not only with its margins.
import { FAULTS } from "@polylaw/checker/internal";
import type { Certificate, Piece } from "@polylaw/controller/internal";
import {
  addScaled,
  apply,
  dot,
  dotSize,
  type Inequalities,
  type Vector,
  WITNESS_TOLERANCE,
} from "@polylaw/numerics/internal";
import type { ClosedLoopSystem } from "../closed-loop-system.js";
import { holds } from "./shapes.js";

const isIn = (set: Inequalities, x: Vector): boolean =>
  holds(set, x, (row) => WITNESS_TOLERANCE.inCase * dotSize(row, x.map(Math.abs)));

export const heightOf = ({ P, q, r = 0 }: Piece, x: Vector): number =>
  (P ? dot(apply(P, x), x) : 0) + (q ? dot(q, x) : 0) + r;

/** The point may go on with a disturbance and an error, and then only its state is looked at. */
export function failsAsStated(
  system: ClosedLoopSystem,
  certificate: Certificate,
  fault: string,
  point: Vector,
): boolean {
  if (certificate.claim === "stays" || certificate.function.kind !== "pieces") return true;
  const { rate, level = 0, function: V } = certificate;
  const x = point.slice(0, system.states);
  const heightsAt = (z: Vector): number[] =>
    V.pieces.filter((piece) => isIn(piece, z)).map((piece) => heightOf(piece, z));
  const heights = heightsAt(x);
  if (fault === FAULTS.positive) return heights.some((height) => height <= 0);
  if (fault.startsWith(FAULTS.constraint)) return heights.length > 0;
  if (fault !== FAULTS.decrease) return true;
  if (heights.length === 0 || point.length > x.length) return heights.length > 0;
  const most = rate * Math.max(...heights, level);
  const acting = system.modes.filter(({ region }) => !system.piecewise || isIn(region, x));
  return acting.some(({ A, f }) => heightsAt(addScaled(apply(A, x), 1, f)).some((height) => height > most));
}
