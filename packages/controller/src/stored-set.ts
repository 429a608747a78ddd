// A union of polyhedra, as a set file holds it.

import { checkInequalities } from "@polylaw/laws/internal";
import { type Inequalities, InputError } from "@polylaw/numerics";
import type { Labelled } from "@polylaw/problem/internal";

const MAX_DIMENSION = 1000;

export interface StoredSet extends Labelled {
  readonly dimension: number;
  readonly pieces: readonly Inequalities[];
}

export function checkStoredSet(set: StoredSet): void {
  const { dimension, pieces } = set;
  if (!Number.isInteger(dimension) || dimension < 1 || dimension > MAX_DIMENSION)
    throw new InputError("dimension", `must be a whole number from 1 to ${MAX_DIMENSION}`);
  if (!Array.isArray(pieces)) throw new InputError("pieces", "must be a list");
  for (const [k, piece] of pieces.entries()) checkInequalities(`pieces[${k}]`, piece, [dimension, "coordinate"]);
  for (const key of ["names", "units"] as const) {
    const list = set[key]?.x;
    if (list && !(Array.isArray(list) && list.length === dimension && list.every((own) => typeof own === "string")))
      throw new InputError(`${key}.x`, "must be a list with a text for each coordinate");
  }
}
