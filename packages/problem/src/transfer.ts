import { filled, InputError, identity, type Matrix, type Vector } from "@polylaw/numerics";
import { sized } from "./sizes.js";
import type { ModelSpec } from "./stated.js";

/** The controller canonical form of a transfer function, as MATLAB's and SciPy's tf2ss give it. */
export function realised(
  numerator: ModelSpec["numerator"],
  denominator: ModelSpec["denominator"],
): Record<"A" | "B" | "C", Matrix> & { D?: Matrix } {
  const [top, [leading, ...bottom]] = Object.entries({ numerator, denominator } as Record<
    string,
    Vector | undefined
  >).map(([key, given]) => {
    if (!given) throw new InputError(`model.${key}`, "is missing; a numerator and a denominator go together");
    if (!given.some(Boolean)) throw new InputError(`model.${key}`, "must not be all zeros");
    return given.slice(given.findIndex(Boolean));
  });
  if (top.length > bottom.length)
    throw new InputError(
      "model.numerator",
      "must be of a lower degree than the denominator, since an output may not depend on the input directly",
    );
  const [order] = sized("model.denominator", bottom.length, "state");
  return {
    A: [bottom.map((entry) => 0 - entry / leading), ...identity(order).slice(0, -1)],
    B: filled(order).map((_, i) => [i === 0 ? 1 : 0]),
    C: [[...filled(order - top.length), ...top.map((entry) => entry / leading)]],
  };
}
