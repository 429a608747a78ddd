// What a set and a map are like at the origin, where no fixed tolerance will do.

import { type Packed, pack, VertexSpace, WorkLimit } from "@polylaw/geometry/internal";
import { largest, type Matrix, PROOF_TOLERANCE, TOLERANCE, type Vector, Watch } from "@polylaw/numerics/internal";

const { rowNoise, sliverNoise, offsetNoise, solidCone } = PROOF_TOLERANCE;

/** How far inside the row the origin is. */
export const depthOf = (row: Vector): number => -row[row.length - 1];

/** The rows that have the origin no deeper inside than a depth, moved to pass through it. */
export const through = (rows: Matrix, depth: number): Matrix =>
  rows.filter((row) => depthOf(row) <= depth).map((row) => row.with(-1, 0));

function isSolid(cone: Matrix, states: number): boolean {
  return new VertexSpace(states, new WorkLimit(Watch.over())).meets(pack(cone, states + 1), -solidCone);
}

/**
 * A cone that holds a set: its rows that do not have the origin strictly inside. The plant's rows are taken as they are.
 * A computed row may miss the origin by its rounding, and by far less if the cone would then have no interior.
 */
export function coneAround(computed: Matrix, stated: Matrix, states: number): Packed {
  const [strict, rounded] = [sliverNoise, rowNoise].map((depth) => through(computed, depth));
  const own = rounded.length > strict.length && isSolid(rounded, states) ? rounded : strict;
  return pack([...own, ...through(stated, 0)], states + 1);
}

/** Whether a step's offset is only rounding. `inputs` are the law's own offsets, which may cancel the plant's. */
export const isRounding = (offset: Vector, inputs: Vector): boolean =>
  largest(offset) <= (inputs.length === 0 ? 0 : offsetNoise + TOLERANCE.cancelled * Math.min(1, largest(inputs)));
