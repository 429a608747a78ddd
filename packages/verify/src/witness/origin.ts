// Runs that start so near the origin that no tolerance of the floating-point check can see them.
import { addScaled, apply, dot, dotSize, identity, largest, scaled, type Vector } from "@polylaw/numerics";
import type { ClosedLoopSystem } from "../closed-loop-system.js";

const MAX_STEPS = 20_000;
/** By the time that the certificate has V down by e to this power, a run must have halved. */
const DECAY = 60;

/** A state of about the given sizes from which a run does not approach the origin. It takes each region as it is stated. */
export function stalledRun({ modes }: ClosedLoopSystem, sizes: Vector, rate: number): Vector | undefined {
  const steps = DECAY / (1 - rate);
  if (steps > MAX_STEPS) return undefined;
  const near = modes.filter(({ region: { A, b } }) => A.every((row, i) => b[i] >= -1e6 * dotSize(row, sizes)));
  const sizeOf = (x: Vector): number => largest(x.map((entry, j) => entry / sizes[j]));
  const starts = [...identity(sizes.length), sizes.map(() => 1)].flatMap((axis) =>
    [1, -1].map((sign) => scaled(axis, sign).map((entry, j) => entry * sizes[j])),
  );
  return starts.find((start) => {
    let x: Vector = start;
    for (let step = 0; step < steps; step++) {
      const mode = near.find(({ region: { A, b } }) => A.every((row, i) => dot(row, x) <= b[i]));
      if (!mode || sizeOf(x) < 1e-3) return false;
      x = addScaled(apply(mode.A, x), 1, mode.f);
    }
    return !(sizeOf(x) < 0.5);
  });
}
