// Where H is singular, the linear cost can make a program unbounded, or its optimum jump.
import type { Coverage } from "@polylaw/kernels";
import {
  addScaled,
  apply,
  type Frame,
  fromFrame,
  InputError,
  identity,
  largestEntry,
  type Matrix,
  norm,
  showPoint,
  TOLERANCE,
} from "@polylaw/numerics";
import type { Scaled } from "../scale.js";
import { steepestDescents } from "./descent.js";
import { flatRows } from "./flat-rows.js";

/** How far around a gap in the regions its cause is sought. */
const AROUND_GAP = 1e-4;

/** Refuses a program whose cost falls without end at one of some scaled points. */
export function checkBounded({ M, flatCost }: Scaled, frame: Frame, points: Matrix): void {
  const size = largestEntry(flatCost);
  if (size === 0) return;
  const costs = points.map((t) => apply(flatCost, [...t, 1]));
  const descents = steepestDescents(flatRows(M, flatCost.length), costs);
  const open = points.find((_, k) => descents[k] * norm(costs[k]) > TOLERANCE.residual * size);
  if (!open) return;
  throw new InputError(
    "mpqp",
    `is unbounded near ${showPoint(fromFrame(frame, open))}: its cost decreases without end in a direction that has no curvature, and that no row bounds`,
  );
}

/** A cost that does not depend on the parameter has neither fault, so a gap or a step is then the solver's own. */
export function checkContinuous(program: Scaled, { gap, jumps, outputSizes }: Coverage, frame: Frame): void {
  const { flatCost, parameters } = program;
  if (largestEntry(flatCost.map((row) => row.slice(0, parameters))) === 0) return;
  if (gap) {
    const around = identity(parameters).flatMap((axis) =>
      [AROUND_GAP, -AROUND_GAP].map((step) => addScaled([...gap], step, axis)),
    );
    checkBounded(program, frame, around);
  }
  const output = jumps.findIndex((jump, i) => jump > TOLERANCE.law * outputSizes[i]);
  if (output < 0) return;
  throw new InputError(
    "mpqp.F",
    `makes the optimum jump inside the domain, by ${jumps[output].toPrecision(2)} in entry ${output + 1}, so no continuous law is optimal; give that entry a weight in H, or narrow the domain`,
  );
}
