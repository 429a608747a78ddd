// A law for each step of the horizon, as one law whose parameter ends with the step.

import type { Region } from "@polylaw/geometry";
import { filled, type Matrix } from "@polylaw/numerics";
import type { Horizon } from "@polylaw/problem/internal";

/** A step's regions are this thick on either side of it. */
const HALF_THICKNESS = 0.25;

/** What is left of a horizon after some steps. */
export const remaining = ({ prediction, control, constraints }: Horizon, step: number): Horizon => ({
  prediction: prediction - step,
  control: Math.max(0, control - step),
  constraints: Math.max(0, constraints - step),
});

export function atStep({ A, b, F, g, value: { P, q, r } }: Region, step: number): Region {
  const widened = (rows: Matrix): number[][] => rows.map((row) => [...row, 0]);
  const none = filled(q.length);
  return {
    A: [...widened(A), [...none, 1], [...none, -1]],
    b: [...b, step + HALF_THICKNESS, HALF_THICKNESS - step],
    F: widened(F),
    g,
    value: { P: widened([...P, none]), q: [...q, 0], r },
  };
}
