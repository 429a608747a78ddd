// Rows, cases and sets at one point, in floating point.
import { type Box, type Case, type Disjunction, type Matrix, type Row, sizesOf } from "@polylaw/checker/internal";
import { WITNESS_TOLERANCE } from "@polylaw/numerics/internal";

export function rowAt({ mid }: Row, point: readonly number[]): number {
  let value = mid[point.length];
  for (let j = 0; j < point.length; j++) value += mid[j] * point[j];
  return value;
}

/** The sum of the sizes of a row's terms. */
export function termsOf({ mid }: Row, point: readonly number[]): number {
  let sum = Math.abs(mid[point.length]);
  for (let j = 0; j < point.length; j++) sum += Math.abs(mid[j] * point[j]);
  return sum;
}

/** How much of a row's value on a box is uncertain. */
export const radiusOn = ({ radius }: Row, box: Box): number => termsOf({ mid: radius, radius }, sizesOf(box));

export const imageOf = (map: Matrix | undefined, point: readonly number[]): readonly number[] =>
  map ? point.map((_, j) => rowAt(map[j], point)) : point;

/** The greatest of the rows' values, each as a share of its slope across some widths; or any that is above `enough`. */
export function excessOf(rows: Matrix, point: readonly number[], widths: readonly number[], enough = Infinity): number {
  let most = -Infinity;
  for (let i = 0; i < rows.length && !(most > enough); i++) {
    let slope = 0;
    for (let j = 0; j < point.length; j++) slope += Math.abs(rows[i].mid[j]) * widths[j];
    most = Math.max(most, rowAt(rows[i], point) / (slope || Number.MIN_VALUE));
  }
  return most;
}

const holds = (own: Case, point: readonly number[]): boolean =>
  own.rows.every((row) => rowAt(row, point) <= WITNESS_TOLERANCE.inCase * termsOf(row, point)) &&
  brokenAt(own.disjunctions ?? [], point) < 0;

/** The first disjunction of which no case holds at the point, or -1. */
export const brokenAt = (disjunctions: readonly Disjunction[], point: readonly number[]): number =>
  disjunctions.findIndex((cases) => !cases.some((own) => holds(own, point)));

export const isSameRow = (row: Row, { mid }: Row): boolean =>
  mid.every((entry, j) => row.mid[j] === entry && row.radius[j] === 0);
