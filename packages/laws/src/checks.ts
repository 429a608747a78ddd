// Checks of the parts that stored laws are made of.
import type { Region } from "@polylaw/geometry";
import { checkMatrix, checkVector, type Inequalities, InputError, type Size } from "@polylaw/numerics";
import { show } from "@polylaw/problem/internal";
import type { GainRegion } from "./gain.js";
import type { Shape } from "./kind.js";

export function checkGroup(field: string, value: unknown): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError(field, value === undefined ? "is missing" : `must be a group of keys, not ${show(value)}`);
  }
}

export function checkInequalities(field: string, set: Inequalities, parameters: Size): void {
  checkGroup(field, set);
  checkMatrix(`${field}.A`, set.A, { columns: parameters });
  checkVector(`${field}.b`, set.b, [set.A.length, "row of A"]);
}

export function checkList<Item>(
  field: string,
  list: readonly Item[],
  what: string,
  check: (field: string, item: Item) => void,
): void {
  if (!Array.isArray(list) || list.length === 0) throw new InputError(field, `must be a list of one or more ${what}`);
  for (const [k, item] of list.entries()) check(`${field}[${k}]`, item);
}

export function checkGain(field: string, { F, g }: Pick<Region, "F" | "g">, parameters: Size, inputs: Size): void {
  checkMatrix(`${field}.F`, F, { rows: inputs, columns: parameters });
  checkVector(`${field}.g`, g, inputs);
}

export const checkDomain = (domain: readonly Inequalities[], parameters: Size): void =>
  checkList("law.domain", domain, "polytopes", (field, set) => checkInequalities(field, set, parameters));

export function checkRegions(field: string, regions: readonly GainRegion[], parameters: Size, inputs: Size): void {
  checkList(field, regions, "regions", (own, region) => {
    checkInequalities(own, region, parameters);
    checkGain(own, region, parameters, inputs);
  });
}

/** Regions that each have their cost. */
export function checkValued(field: string, regions: readonly Region[], { parameters, inputs }: Shape): void {
  checkRegions(field, regions, parameters, inputs);
  for (const [k, { value }] of regions.entries()) {
    const own = `${field}[${k}].value`;
    checkGroup(own, value);
    checkMatrix(`${own}.P`, value.P, { rows: parameters, columns: parameters });
    checkVector(`${own}.q`, value.q, parameters);
    if (!Number.isFinite(value.r)) throw new InputError(`${own}.r`, "must be a finite number");
  }
}
