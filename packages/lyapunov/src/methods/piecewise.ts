// A function of its own on each cell.
import type { ClosedLoopSystem } from "@polylaw/verify/internal";
import { fitFunction } from "../fit/search.js";
import { type Method, unlessAffine } from "../method.js";

/** Past this, a piece has too many vertices to ask conditions at. Quadratic forms on cones need none. */
const MAX_STATES = 4;
const unlessSmall = ({ states }: ClosedLoopSystem): string | undefined =>
  states > MAX_STATES ? `it is limited to ${MAX_STATES} states` : undefined;

export const piecewiseQuadratic: Method = {
  whyNot: (subject) => unlessAffine(subject) ?? (subject.isHomogeneous ? undefined : unlessSmall(subject)),
  propose: (task) => fitFunction(task, "quadratic"),
};

export const piecewiseAffine: Method = {
  whyNot: (subject) => unlessAffine(subject) ?? unlessSmall(subject),
  propose: (task) => fitFunction(task, "affine"),
};
