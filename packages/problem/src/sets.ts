import { Polyhedron } from "@polylaw/geometry";
import {
  checkMatrix,
  checkVector,
  filled,
  type Inequalities,
  InputError,
  identity,
  type Size,
  scaled,
  type Vector,
} from "@polylaw/numerics";
import type { ConstraintSet, Disturbance } from "./resolved.js";
import { sized } from "./sizes.js";
import type { DisturbanceSpec, SetSpec, SoftSetSpec, VariableBound } from "./stated.js";

const MAX_DISTURBANCES = 14;

/** One side's bounds, in which an infinity means none. */
function sideOf(field: string, bound: SetSpec["min"], none: number, size: Size): Vector {
  const listed = typeof bound === "object" && bound !== null;
  const values = listed ? bound.map((entry) => entry ?? none) : filled(size[0], bound ?? none);
  checkVector(
    field,
    values.map(() => 0),
    size,
  );
  if (values.includes(-none)) throw new InputError(field, `cannot be ${-none}: nothing would be within it`);
  return values;
}

/** The right side of some rows. One number serves for all. */
export const rightSideOf = (given: number | Vector, rows: number): Vector =>
  typeof given === "number" ? filled(rows, given) : given;

/** A set as rows: first those given, then the maxima, then the minima. */
export function resolveSet(field: string, { min, max, A, b: given }: SetSpec, size: Size): Inequalities {
  const b = given === undefined ? undefined : rightSideOf(given, A?.length ?? 0);
  if (!A !== !b) throw new InputError(`${field}.${A ? "b" : "A"}`, "is missing; A and b go together");
  checkMatrix(`${field}.A`, A ?? [], { columns: size });
  checkVector(`${field}.b`, b ?? [], [A?.length ?? 0, "row of A"]);
  const [lower, upper] = [sideOf(`${field}.min`, min, -Infinity, size), sideOf(`${field}.max`, max, Infinity, size)];
  const crossed = lower.findIndex((low, j) => low > upper[j]);
  if (crossed >= 0) {
    throw new InputError(
      field,
      `the minimum ${lower[crossed]} is above the maximum ${upper[crossed]}${size[0] > 1 ? ` in entry ${crossed + 1}` : ""}`,
    );
  }
  const axes = identity(size[0]);
  const rows = [...(A ?? []), ...axes, ...axes.map((axis) => scaled(axis, -1))];
  const bounds = [...(b ?? []), ...upper, ...scaled(lower, -1)];
  return { A: rows.filter((_, i) => bounds[i] < Infinity), b: bounds.filter((value) => value < Infinity) };
}

/** The number of entries that a set's own lists show, if any do. */
export function sizeShownBy({ min, max, A }: SetSpec): number | undefined {
  return [A?.[0], min, max].find((list) => typeof list === "object" && list !== null)?.length;
}

/** A set of constraints: its fixed rows, with the bounds that are parameters and any softness beside them. */
export function resolveLimits(field: string, { min, max, A, b, ...softness }: SoftSetSpec, size: Size): ConstraintSet {
  const listed = (bound: VariableBound | null = null): readonly (number | "parameter" | null)[] =>
    typeof bound === "object" && bound !== null ? bound : new Array(size[0]).fill(bound);
  const fixed = (bound?: VariableBound | null): SetSpec["min"] =>
    listed(bound).map((entry) => (entry === "parameter" ? null : entry));
  const variable = Object.entries({ min, max })
    .filter(([, bound]) => listed(bound).includes("parameter"))
    .map(([side, bound]) => [side, listed(bound).map((entry) => (entry === "parameter" ? entry : null))]);
  const given = Object.entries(softness).filter(([, weight]) => weight !== undefined);
  return {
    ...resolveSet(field, { min: fixed(min), max: fixed(max), A, b }, size),
    ...Object.fromEntries([...variable, ...given]),
  };
}

export function resolveDisturbance(spec: DisturbanceSpec, states: Size): Disturbance {
  const { E = identity(states[0]) } = spec;
  checkMatrix("disturbance.E", E, { rows: states });
  const size = sized("disturbance.E", E[0].length, "disturbance", MAX_DISTURBANCES);
  const rows = resolveSet("disturbance", spec, size);
  const set = Polyhedron.fromConstraints({ ...rows, dimension: size[0] });
  if (set.isEmpty() || !set.isBounded())
    throw new InputError("disturbance", set.isEmpty() ? "is an empty set" : "must be a bounded set");
  return { ...rows, E };
}

export const isSoft = ({ soft, softLinear }: Pick<SoftSetSpec, "soft" | "softLinear">): boolean =>
  (soft ?? softLinear) !== undefined;
