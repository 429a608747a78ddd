// Boxes, and what they show of a row with no witness.
import { type Box, identity, lowerBound, type Matrix, negated, type Row, upperBound, widened } from "./ball.js";

export const pointBox = (point: readonly number[]): Box => ({ min: point, max: point });
export const centredBox = (sizes: readonly number[]): Box => ({ min: sizes.map((size) => -size), max: sizes });
export const sizesOf = ({ min, max }: Box): number[] => max.map((high, j) => Math.max(high, -min[j]));

/** The Cartesian product. */
export const beside = (...boxes: Box[]): Box => ({
  min: boxes.flatMap(({ min }) => min),
  max: boxes.flatMap(({ max }) => max),
});

export const intersection = (first: Box, second: Box): Box => ({
  min: first.min.map((low, j) => Math.max(low, second.min[j])),
  max: first.max.map((high, j) => Math.min(high, second.max[j])),
});

export const hullOf = (first: Box, second: Box): Box => ({
  min: first.min.map((low, j) => Math.min(low, second.min[j])),
  max: first.max.map((high, j) => Math.max(high, second.max[j])),
});

/** A box is apart from itself just if it is empty. */
export const areApart = (first: Box, second: Box): boolean =>
  first.min.some((low, j) => low > second.max[j] || first.max[j] < second.min[j]);

export const isWithin = (inner: Box, outer: Box): boolean =>
  outer.min.every((low, j) => low <= inner.min[j] && inner.max[j] <= outer.max[j]);

/** The rows of a box's first entries: its maxima, and then its minima. */
export function rowsOfBox({ min, max }: Box, entries = min.length): Row[] {
  const axes = identity(min.length + 1).slice(0, entries);
  return [...axes.map((axis, j) => widened(axis, max[j])), ...axes.map((axis, j) => negated(widened(axis, min[j])))];
}

/** The faces of a box on which one of its first entries is at a bound. */
export const facesOf = ({ min, max }: Box, entries = min.length): Box[] =>
  min.slice(0, entries).flatMap((low, j) => [
    { min: min.with(j, max[j]), max },
    { min, max: max.with(j, low) },
  ]);

/** Whether no row is above zero anywhere in the box; whether one is on all of it; and those that may be somewhere. */
export const holdsOn = (rows: Matrix, box: Box): boolean => rows.every((row) => upperBound(row, box) <= 0);
export const failsOn = (rows: Matrix, box: Box): boolean => rows.some((row) => lowerBound(row, box) > 0);
export const cutting = (rows: Matrix, box: Box): Row[] => rows.filter((row) => !holdsOn([row], box));

export const imageOn = (map: Matrix, box: Box): Box => ({
  min: map.map((row) => lowerBound(row, box)),
  max: map.map((row) => upperBound(row, box)),
});

/** At least the row's magnitude, anywhere in the box. */
export const extentOf = (row: Row, box: Box): number => Math.max(upperBound(row, box), -lowerBound(row, box));
