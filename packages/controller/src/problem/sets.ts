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
import type { SetSpec } from "./stated.js";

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

/** A set as rows: first those given, then the maxima, then the minima. */
export function resolveSet(field: string, { min, max, A, b }: SetSpec, size: Size): Inequalities {
  if (!A !== !b) throw new InputError(`${field}.${A ? "b" : "A"}`, "is missing; A and b go together");
  checkMatrix(`${field}.A`, A ?? [], { columns: size });
  checkVector(`${field}.b`, b ?? [], [A?.length ?? 0, "row of A"]);
  const [lower, upper] = [sideOf(`${field}.min`, min, -Infinity, size), sideOf(`${field}.max`, max, Infinity, size)];
  const crossed = lower.findIndex((low, j) => low > upper[j]);
  if (crossed >= 0) {
    throw new InputError(
      field,
      `the minimum ${lower[crossed]} is above the maximum ${upper[crossed]}${size[0] > 1 ? ` in entry ${crossed}` : ""}`,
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
