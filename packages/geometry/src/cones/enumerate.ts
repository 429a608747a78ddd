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
import type { Cone, ConeGenerators } from "./cone.js";
import { confirmExactly, enumerateExactly, rounded } from "./exact.js";
import { enumerateFloating } from "./floating.js";
import { toIntegers } from "./integers.js";

export interface Enumeration extends ConeGenerators {
  /** The indices of the rays that differ by more than the input's rounding. */
  readonly distinct: readonly number[];
  /** Factors that bring the columns of the rows to a like size. */
  readonly scales: Vector;
}

/** Rays within this angle of each other are compared more closely. */
const NEAR = 1e-9;

function lexicographic(a: Vector, b: Vector): number {
  for (let j = 0; j < a.length; j++) if (a[j] !== b[j]) return a[j] - b[j];
  return 0;
}

/** Exact arithmetic splits a ray that rounded rows only nearly meet in. Such twins lie on each other's rows. */
function withoutTwins(cone: Cone, { rays, incidence }: ConeGenerators, scales: Vector): number[] {
  const directions = rays.flatMap((ray) => unit(ray.map((entry, j) => entry / scales[j])));
  const groups = groupNearRows(directions, cone.dimension, NEAR);
  const liesOnRowsOf = (ray: number, other: number): boolean =>
    incidence[other].every(
      (i) => Math.abs(dot(cone.rows[i], rays[ray])) <= TOLERANCE.cancelled * dotSize(cone.rows[i], rays[ray]),
    );
  return range(rays.length).filter(
    (ray) => groups[ray] === ray || !liesOnRowsOf(ray, groups[ray]) || !liesOnRowsOf(groups[ray], ray),
  );
}

/** The generators of a cone: by the kernel where its answer passes the checks, and otherwise exactly. */
export function enumerate(given: Cone, watch: Watch): Enumeration {
  // Sorted rows keep the intermediate cones small.
  const { dimension, equalities } = given;
  const order = range(given.rows.length).sort((a, b) =>
    a < equalities || b < equalities ? a - b : lexicographic(given.rows[a], given.rows[b]),
  );
  const rows = order.map((i) => given.rows[i]);
  const meant =
    given.exactRows ?? (rows.every((row) => row.every(Number.isInteger)) ? given.rows.map(toIntegers) : undefined);
  const exactRows = meant && order.map((i) => meant[i]);
  const cone = { dimension, equalities, rows, exactRows };
  const scales = columnScales(rows, dimension);

  const fast = enumerateFloating(cone, scales, watch);
  const checked = fast && exactRows ? confirmExactly(exactRows, equalities, fast, watch) : fast;
  const found = checked ?? rounded(enumerateExactly(exactRows ?? rows.map(toIntegers), equalities, dimension, watch));
  return {
    ...found,
    incidence: found.incidence.map((on) => on.map((row) => order[row])),
    distinct: checked || exactRows ? range(found.rays.length) : withoutTwins(cone, found, scales),
    scales,
  };
}
