// An entry of the domain whose bounds are equal is a constant. The law keeps its place, and does not depend on it.
import { combineCleanly, filled, type Inequalities, intersection, type Vector } from "@polylaw/numerics";
import { boxAround, pinnedValues } from "./input-bounds.js";

/** The law takes values within this share of a constant, which f32 and fixed point can tell from its edges. */
const SLAB_SHARE = 2 ** -7;
const SLAB_AT_ZERO = 2 ** -20;

/** For each entry of the parameter, its value if it is a constant. A domain with no rows gives an empty list. */
export function constantsOf({ A, b }: Inequalities): (number | undefined)[] {
  const isBound = (_: unknown, i: number): boolean => A[i].filter(Boolean).length === 1;
  return pinnedValues(boxAround({ A: A.filter(isBound), b: b.filter(isBound) }, A[0]?.length ?? 0));
}

/** The domain of the law: the constants are substituted, and each gets a thin slab about its value. */
export function slabOf(domain: Inequalities): Inequalities {
  const constants = constantsOf(domain);
  if (constants.every((value) => value === undefined)) return domain;
  const substituted = domain.A.map((row, i) => ({
    row: row.map((entry, j) => (constants[j] === undefined ? entry : 0)),
    bound: combineCleanly(
      row,
      constants.map((value = 0) => [-value]),
      [domain.b[i]],
    )[0],
  })).filter(({ row, bound }) => row.some(Boolean) || bound < 0);
  const slabs = constants.flatMap((value, j) => {
    if (value === undefined) return [];
    const half = Math.abs(value) * SLAB_SHARE || SLAB_AT_ZERO;
    const axis = (sign: number): Vector => filled(constants.length).with(j, sign);
    return { A: [axis(1), axis(-1)], b: [value + half, half - value] };
  });
  return intersection({ A: substituted.map(({ row }) => row), b: substituted.map(({ bound }) => bound) }, ...slabs);
}
