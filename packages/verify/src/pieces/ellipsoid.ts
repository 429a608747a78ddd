// A level set far smaller than its piece is slow to find by splitting, and for a quadratic form there is a formula.

import { leadingBlock, QuadraticForm } from "@polylaw/geometry/internal";
import { dot, scaled, solveLinear, transpose, type Vector } from "@polylaw/numerics";

/** Whether a row holds on all of {t'Mt <= height}; and if not, the point that is furthest along it. M must be definite. */
export function furthestOnEllipsoid(form: QuadraticForm, row: Vector, height: number): "inside" | Vector | undefined {
  const states = row.length - 1;
  const [normal, room] = [row.slice(0, -1), -row[states]];
  if (!(room > 0 && height > 0) || !form.times(-1).isNegativeDefinite(states)) return undefined;
  const used = QuadraticForm.of([[1]]).after([[...scaled(normal, 1 / room), 0]]);
  if (used.minus(form, 1 / height).isNegativeDefinite(states)) return "inside";
  const direction = solveLinear(leadingBlock(form.M, states), transpose([normal])).flat();
  return [...scaled(direction, Math.sqrt(height / dot(normal, direction))), 1];
}
