// Piecewise quadratic and piecewise affine Lyapunov functions, with a piece on each cell.
import type { ClosedLoopSystem } from "@polylaw/verify/internal";
import { fitFunction } from "../fit/search.js";
import { type Method, unlessAffine } from "../method.js";

/** Past this, a piece has too many vertices to ask conditions at. Quadratic forms on cones need none. */
const MAX_STATES = 4;
const unlessSmall = ({ states }: ClosedLoopSystem): string | undefined =>
  states > MAX_STATES ? `it is limited to ${MAX_STATES} states` : undefined;

export const piecewiseQuadratic: Method = {
  whyNot: (system) => unlessAffine(system) ?? (system.isHomogeneous ? undefined : unlessSmall(system)),
  propose: (task) => fitFunction(task, "quadratic"),
};

export const piecewiseAffine: Method = {
  whyNot: (system) => unlessAffine(system) ?? unlessSmall(system),
  propose: (task) => fitFunction(task, "affine"),
};
