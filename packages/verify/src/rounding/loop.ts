// The rounded loop is the exact one with an error on its input, which acts as a disturbance.

import type { Certificate } from "@polylaw/controller/internal";
import {
  addScaled,
  apply,
  dotSize,
  fittedRegion,
  LimitError,
  type Matrix,
  norm,
  range,
  type Vector,
} from "@polylaw/numerics";
import { normalFormOf, type ResolvedMpc } from "@polylaw/problem/internal";
import type { ClosedLoopSystem, Constraint } from "../closed-loop-system.js";

const MAX_CORNERS = 4096;

/** The evaluator clips each input to its own bounds. */
export const isClipped = ({ name }: Constraint, row: Vector): boolean =>
  name === "constraints.u" && row.filter(Boolean).length === 1;

export function roundedSystem(system: ClosedLoopSystem, error: Vector): ClosedLoopSystem {
  const problem = system.controller?.problem as ResolvedMpc;
  const { signals, modes, layout } = normalFormOf(problem);
  if (2 ** error.length * modes.length * system.disturbance.length > MAX_CORNERS)
    throw new LimitError("size", `its errors and disturbances have more than the limit of ${MAX_CORNERS} corners`);
  const errors: Matrix = range(2 ** error.length).map((corner) =>
    error.map((size, i) => ((corner >> i) & 1 ? size : -size)),
  );
  const pushes = modes.flatMap((mode) => {
    const byInput = mode.next.slice(0, layout.length).map((row) => row.slice(signals.size));
    return errors.map((own) => apply(byInput, own));
  });
  const limits = system.limits.map((limit) => {
    // Any other constraint on the input must leave room for the error.
    const roomFor = (row: Vector): number => (isClipped(limit, row) ? 0 : dotSize(row.slice(layout.length), error));
    return limit.isOnNext ? limit : { ...limit, b: limit.b.map((bound, i) => bound - roomFor(limit.A[i])) };
  });
  const disturbance = system.disturbance.flatMap((w) => pushes.map((push) => addScaled(w, 1, push)));
  return { ...system, isDisturbed: true, isRounded: !system.isDisturbed, disturbance, limits };
}

/** The furthest that the box around a proof's target reaches from the origin. */
export function distanceOf(proof: Certificate): { distance?: number } {
  const target = proof.claim === "stays" ? undefined : proof.target;
  if (!target?.A[0]) return {};
  const { min, max } = fittedRegion(target, target.A[0].length).bounds();
  const distance = norm(max.map((high, j) => Math.max(high, -min[j])));
  return distance < Infinity ? { distance } : {};
}
