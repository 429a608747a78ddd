// Strides through the steps of a slow loop. With M = I + m (A - I), the map A is a convex combination of I and M. So a convex
// set that M keeps is invariant under A too, and one row stands for m steps. M is Euler's method, and its error is of first order.

import {
  add,
  deltaOf,
  eigenvalues,
  identity,
  type Matrix,
  scaled,
  spectralRadius,
  TOLERANCE,
  times,
} from "@polylaw/numerics";
import type { Loop } from "./convex-invariant.js";

/**
 * The length of each stride in turn, such that every decaying mode is followed to about a share of its first amplitude.
 * A fast mode is damped by short strides, until what a long one makes of it is within that share.
 */
export function stridesOf(A: Matrix, share: number): () => number {
  // A stride of m multiplies the mode with an increment's eigenvalue e by 1 + m e, which is least at m = -Re(e) / |e|^2.
  const modes = eigenvalues(deltaOf({ A }).increment)
    .map((e) => ({ e, amplitude: 1, damping: -e.real / (e.real ** 2 + e.imaginary ** 2) }))
    .filter(({ e }) => -e.real > TOLERANCE.stable)
    .sort((a, b) => b.damping - a.damping);
  return () => {
    let stride = modes[0]?.damping ?? 1;
    for (const { amplitude, damping } of modes) {
      const accurate = 1 + (share * damping) / amplitude;
      if (stride > accurate) stride = Math.min(accurate, damping);
    }
    stride = Math.max(1, Math.floor(stride));
    for (const mode of modes) {
      const factor = Math.hypot(1 + stride * mode.e.real, stride * mode.e.imaginary);
      // Rounding keeps every mode alive.
      mode.amplitude = Math.max(mode.amplitude * factor, TOLERANCE.cancelled);
    }
    return stride;
  };
}

/** A linear loop's Euler stride. A convex set that is robustly invariant under it is so under the loop. */
export function strideLoop(loop: Loop, stride: number): Loop {
  if (stride === 1) return loop;
  const [{ A, f }] = loop.modes;
  const M = add(identity(A.length), times(deltaOf({ A }).increment, stride));
  return { modes: [{ A: M, f: scaled(f, stride) }], disturbance: times(loop.disturbance, stride) };
}

/** The strides that the slowest mode takes to decay by a factor of e, up to a limit. */
export function stridesToDecay(A: Matrix, share: number, limit: number): number {
  const steps = -1 / Math.log(spectralRadius(A));
  const nextStride = stridesOf(A, share);
  let strides = 1;
  for (let done = nextStride(); done < steps && strides < limit; done += nextStride()) strides++;
  return strides;
}
