import type { Region } from "@polylaw/geometry";
import { checkMatrix, checkVector, type Inequalities, InputError, type Size, within } from "@polylaw/numerics";
import { show } from "./problem/messages.js";
import { resolveProblem } from "./problem/resolve.js";
import { type ResolvedProblem, sizesOf } from "./problem/resolved.js";

export const CONTROLLER_FORMAT = "polylaw/controller";
export const CONTROLLER_VERSION = 1;

/** u = F x + g where A x <= b, in the user's units. The regions do not overlap. */
export interface RegionLaw {
  readonly kind: "regions";
  readonly regions: readonly Region[];
}

/** A control law with the problem that it solves. It is plain data, and is what a controller file holds. */
export interface Controller {
  readonly format: typeof CONTROLLER_FORMAT;
  readonly version: number;
  readonly problem: ResolvedProblem;
  /** The union of the regions, for information. Evaluation goes by the regions alone. */
  readonly feasibleSet: Inequalities;
  readonly law: RegionLaw;
}

function checkGroup(field: string, value: unknown): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError(field, value === undefined ? "is missing" : `must be a group of keys, not ${show(value)}`);
  }
}

function checkInequalities(field: string, set: Inequalities, parameters: Size): void {
  checkGroup(field, set);
  checkMatrix(`${field}.A`, set.A, { columns: parameters });
  checkVector(`${field}.b`, set.b, [set.A.length, "row of A"]);
}

function checkRegion(field: string, region: Region, parameters: Size, inputs: Size): void {
  checkInequalities(field, region, parameters);
  checkMatrix(`${field}.F`, region.F, { rows: inputs, columns: parameters });
  checkVector(`${field}.g`, region.g, inputs);
  checkGroup(`${field}.value`, region.value);
  checkMatrix(`${field}.value.P`, region.value.P, { rows: parameters, columns: parameters });
  checkVector(`${field}.value.q`, region.value.q, parameters);
  if (!Number.isFinite(region.value.r)) throw new InputError(`${field}.value.r`, "must be a finite number");
}

/** Checks the structure of what claims to be a controller. */
export function checkController(value: unknown): Controller {
  checkGroup("the controller", value);
  const { format, version, problem: stated, feasibleSet, law } = value as Controller;
  if (format !== CONTROLLER_FORMAT)
    throw new InputError(
      "format",
      `must be "${CONTROLLER_FORMAT}"; to get a controller from a problem, solve it first`,
    );
  if (!Number.isInteger(version) || version < 1)
    throw new InputError("version", `must be a whole number from 1, not ${show(version)}`);
  if (version > CONTROLLER_VERSION)
    throw new InputError(
      "version",
      `is ${version}, and this Polylaw reads up to ${CONTROLLER_VERSION}; upgrade Polylaw`,
    );
  checkGroup("problem", stated);
  const problem = within("problem", () => resolveProblem(stated));
  const sizes = sizesOf(problem);
  const parameters: Size = [sizes.parameters, "parameter"];
  checkInequalities("feasibleSet", feasibleSet, parameters);
  checkGroup("law", law);
  if (law.kind !== "regions") throw new InputError("law.kind", `must be "regions", not ${show(law.kind)}`);
  if (!Array.isArray(law.regions) || law.regions.length === 0)
    throw new InputError("law.regions", "must be a list of one or more regions");
  for (const [k, region] of law.regions.entries())
    checkRegion(`law.regions[${k}]`, region, parameters, [sizes.inputs, "input"]);
  return { format, version, problem, feasibleSet, law };
}
