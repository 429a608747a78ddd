import { clfGrid } from "./boxes/clf-grid.js";
import { kdTree } from "./boxes/kd-tree.js";
import { fit } from "./fit/index.js";
import { interpolate } from "./interpolate/index.js";
import { issGrid } from "./iss/index.js";
import { multirate } from "./multirate/index.js";
import { relaxedKkt } from "./relaxed/index.js";
import { switching } from "./switching/index.js";
import type { Approximation } from "./task.js";

export const APPROXIMATIONS = {
  "kd-tree": kdTree,
  "clf-grid": clfGrid,
  fit,
  "iss-grid": issGrid,
  "relaxed-kkt": relaxedKkt,
  switching,
  multirate,
  interpolate,
} as const satisfies Record<string, Approximation>;

export type ApproximationName = keyof typeof APPROXIMATIONS;
export const APPROXIMATION_NAMES = Object.keys(APPROXIMATIONS) as ApproximationName[];
export const isApproximation = (name: unknown): name is ApproximationName =>
  APPROXIMATION_NAMES.some((own) => own === name);
