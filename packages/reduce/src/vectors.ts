// Small operations on lists and vectors that several methods share.

import { addScaled, type Matrix, norm, scaled, type Vector } from "@polylaw/numerics";

export const sumOf = <Item>(items: readonly Item[], of: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + of(item), 0);

/** The first of the items that have the least measure. */
export const leastBy = <Item>(items: readonly Item[], by: (item: Item) => number): Item =>
  items.reduce((best, item) => (by(item) < by(best) ? item : best));

export const distance = (a: Vector, b: Vector): number => norm(addScaled(a, -1, b));
export const outerProduct = (a: Vector, b: Vector): Matrix => a.map((entry) => scaled(b, entry));
export const withOpposites = (rows: Matrix): Matrix => rows.flatMap((row) => [row, scaled(row, -1)]);

export const flipped = (row: Vector): Vector => scaled(row, -1);
