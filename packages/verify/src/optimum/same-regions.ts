// Whether two lists of regions are one, but for their order and the last digits. It needs no geometry.
import { type Controller, inputSizesOf, prepare } from "@polylaw/controller";
import type { Region } from "@polylaw/geometry";
import { rowsIn } from "@polylaw/geometry/internal";
import { overlaps } from "@polylaw/laws/internal";
import {
  apply,
  dot,
  entrywise,
  type Frame,
  groupNearRows,
  largest,
  type Matrix,
  scaled,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";

const areEqual = (first: Vector, second: Vector): boolean =>
  first.length === second.length && first.every((entry, j) => entry === second[j]);
const areEqualRows = (first: Matrix, second: Matrix): boolean =>
  first.length === second.length && first.every((row, i) => areEqual(row, second[i]));
const isCopy = (first: Region, second: Region): boolean =>
  areEqualRows([...first.A, first.b, ...first.F, first.g], [...second.A, second.b, ...second.F, second.g]) &&
  areEqualRows(
    [...first.value.P, first.value.q, [first.value.r]],
    [...second.value.P, second.value.q, [second.value.r]],
  );

const isNear = (first: Vector, second: Vector): boolean =>
  first.every((entry, j) => Math.abs(entry - second[j]) <= TOLERANCE.sameRow);
const areAmong = (rows: Matrix, others: Matrix): boolean =>
  rows.every((row) => others.some((other) => isNear(row, other)));

/** The coefficients of the cost, which chooses among regions that overlap. */
function costIn({ centre, halfWidth }: Frame, { value: { P, q, r } }: Region): number[] {
  const curvature = P.flatMap((row, i) => scaled(entrywise(row, halfWidth), halfWidth[i]));
  return [...curvature, ...entrywise(q, halfWidth), dot(apply(P, centre), centre) + dot(q, centre) + r];
}

export function areSameRegions(stored: Controller, solved: Controller): boolean {
  const [own, wanted] = [stored.law.regions, solved.law.regions];
  if (stored.law.kind !== solved.law.kind || own.length !== wanted.length) return false;
  if (own === wanted || own.every((region, k) => isCopy(region, wanted[k]))) return true;

  const { frame } = prepare(solved).partition;
  const sizes = inputSizesOf(solved);
  const costSize = wanted.reduce((most, region) => Math.max(most, largest(costIn(frame, region))), 0) || 1;
  const all = [...own, ...wanted];
  const rows = all.map((region) => rowsIn(region, frame));
  // Like regions are brought together by their gain and the mean of their rows.
  const keys = all.map((region, k) => [
    ...region.F.flatMap((row, i) =>
      scaled([...entrywise(row, frame.halfWidth), dot(row, frame.centre) + region.g[i]], 1 / (sizes[i] || 1)),
    ),
    ...(overlaps(solved.law) ? scaled(costIn(frame, region), 1 / costSize) : []),
    ...[...frame.centre, 1].map((_, j) => rows[k].reduce((sum, row) => sum + row[j], 0) / rows[k].length),
  ]);
  if (!keys.every((key) => key.every(Number.isFinite))) return false;
  const groups = groupNearRows(keys.flat(), keys[0].length, TOLERANCE.sameRow);
  const unmatched = new Map<number, number[]>();
  for (let k = own.length; k < all.length; k++) unmatched.set(groups[k], [...(unmatched.get(groups[k]) ?? []), k]);
  return own.every((_, k) => {
    const group = unmatched.get(groups[k]) ?? [];
    const place = group.findIndex((j) => areAmong(rows[k], rows[j]) && areAmong(rows[j], rows[k]));
    return place >= 0 && group.splice(place, 1).length > 0;
  });
}
