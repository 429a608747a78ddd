import {
  columnScales,
  dot,
  dotSize,
  groupNearRows,
  range,
  TOLERANCE,
  unit,
  type Vector,
  type Watch,
} from "@polylaw/numerics";
import { type Cone, type ConeGenerators, sortedRows } from "./cone.js";
import { confirmExactly } from "./confirm.js";
import { enumerateExactly, rounded } from "./exact.js";
import { claimGenerators, enumerateFloating } from "./floating.js";
import { toIntegers, wholeRows } from "./integers.js";

export interface Enumeration extends ConeGenerators {
  /** The indices of the rays that differ by more than the input's rounding. */
  readonly distinct: readonly number[];
  /** Factors that bring the columns of the rows to a like size. */
  readonly scales: Vector;
}

/** Exact arithmetic splits a ray that rounded rows only nearly meet in. Such twins lie on each other's rows. */
function withoutTwins(cone: Cone, { rays, incidence }: ConeGenerators, scales: Vector): number[] {
  const directions = rays.flatMap((ray) => unit(ray.map((entry, j) => entry / scales[j])));
  const groups = groupNearRows(directions, cone.dimension, TOLERANCE.nearRays);
  const liesOnRowsOf = (ray: number, other: number): boolean =>
    incidence[other].every(
      (i) => Math.abs(dot(cone.rows[i], rays[ray])) <= TOLERANCE.cancelled * dotSize(cone.rows[i], rays[ray]),
    );
  return range(rays.length).filter(
    (ray) => groups[ray] === ray || !liesOnRowsOf(ray, groups[ray]) || !liesOnRowsOf(groups[ray], ray),
  );
}

/** The generators of a cone: by the kernel where its answer passes the checks, and otherwise exactly. */
export function enumerate(cone: Cone, watch: Watch): Enumeration {
  const { dimension, equalities, rows } = cone;
  const scales = columnScales(rows, dimension);
  const whole = wholeRows(rows, cone.exactRows);
  const claim = whole && claimGenerators(cone, scales, watch);
  const checked = whole
    ? claim && confirmExactly(whole, equalities, claim, watch)
    : enumerateFloating(cone, scales, watch);
  if (checked) return { ...checked, distinct: range(checked.rays.length), scales };

  const order = sortedRows(cone);
  const exactRows = whole?.large() ?? rows.map(toIntegers);
  const sorted = rounded(
    enumerateExactly(
      order.map((i) => exactRows[i]),
      equalities,
      dimension,
      watch,
    ),
  );
  const found = { ...sorted, incidence: sorted.incidence.map((on) => on.map((row) => order[row])) };
  return { ...found, distinct: whole ? range(found.rays.length) : withoutTwins(cone, found, scales), scales };
}
