// An online program's rows, stored small. Rows that face each other share one record. The rows of a constant plant are
// the ends of one impulse response, so a row that is a multiple of another's end points into it.

import { dot, type Matrix, norm, scaled, TOLERANCE, type Vector } from "@polylaw/numerics";
import { groupSides } from "../evaluator/parts.js";
import type { OnlineLaw } from "./law.js";

/** Row i's value is scale * (its `lengths[i]` entries of the pool, from `starts[i]`) . v + a . x. */
export interface OnlineTables {
  readonly pool: number[];
  readonly starts: number[];
  readonly lengths: number[];
  /** For each input [scale, a, constant, 0], and then for each constraint [scale, a, greatest, least]. */
  readonly records: Matrix;
  /** For each record, the tag of its rows. */
  readonly tags: Vector;
}

export type Program = Pick<OnlineLaw, "M" | "D" | "C" | "E">;

interface Slab {
  readonly normal: Vector;
  readonly rest: number[];
  readonly tag: number;
}

function slabsOf({ M, D }: Program, tags: Vector): Slab[] {
  const whole = M.map((row, i) => [...row, ...scaled(D[i].slice(0, -1), -1)]);
  const groups = whole.length > 0 ? groupSides(whole) : [];
  const slabs = new Map<string, Slab>();
  M.forEach((normal, i) => {
    const bound = D[i][D[i].length - 1];
    const tag = tags[i] ?? 0;
    const keys = [0, 1].map((side) => `${groups[2 * i + side]} ${Math.fround(tag)}`);
    const [same, opposite] = keys.map((key) => slabs.get(key)?.rest);
    if (same) same[same.length - 2] = Math.min(same[same.length - 2], bound);
    else if (opposite) opposite[opposite.length - 1] = Math.max(opposite[opposite.length - 1], -bound);
    else slabs.set(keys[0], { normal, tag, rest: [...whole[i].slice(normal.length), bound, -Infinity] });
  });
  return [...slabs.values()];
}

/** The program that the tables hold. They join rows that differ by little beside the largest. */
export function storedProgram(law: OnlineLaw): OnlineLaw {
  const { pool, starts, lengths, records } = onlineTables(law);
  const normals = records.map(([scale], i) =>
    law.C[0].map((_, j) => (j < lengths[i] ? scale * pool[starts[i] + j] : 0)),
  );
  const sides = records.flatMap((record, i) => {
    const [slope, bounds] = [record.slice(1, -2), i < law.C.length ? [] : record.slice(-2)];
    return bounds.flatMap((bound, side) => {
      const sign = 1 - 2 * side;
      return Number.isFinite(bound) ? { M: scaled(normals[i], sign), D: [...scaled(slope, -sign), sign * bound] } : [];
    });
  });
  return { ...law, C: normals.slice(0, law.C.length), M: sides.map(({ M }) => M), D: sides.map(({ D }) => D) };
}

/** Only rows with the same tag share a record. */
export function onlineTables(law: Program, tags: Vector = []): OnlineTables {
  const rows = [...law.C.map((normal, i) => ({ normal, rest: [...law.E[i], 0], tag: 0 })), ...slabsOf(law, tags)];
  const lengths = rows.map(({ normal }) => normal.findLastIndex((entry) => entry !== 0) + 1);
  const [pool, ends, starts, scales]: number[][] = [[], [], [], []];
  for (const i of [...rows.keys()].sort((a, b) => lengths[b] - lengths[a])) {
    const own = rows[i].normal.slice(0, lengths[i]);
    const factorAt = (end: number): number => {
      const stored = pool.slice(end - own.length, end);
      const factor = dot(own, stored) / dot(stored, stored);
      const isSame = own.every((entry, j) => Math.abs(entry - factor * stored[j]) <= TOLERANCE.cancelled * norm(own));
      return isSame ? factor : NaN;
    };
    const end = ends.find((some) => Number.isFinite(factorAt(some)));
    scales[i] = end === undefined ? 1 : factorAt(end);
    if (end === undefined) ends.push(pool.push(...own));
    starts[i] = (end ?? pool.length) - own.length;
  }
  const records = rows.map(({ rest }, i) => [scales[i], ...rest]);
  return { pool, starts, lengths, records, tags: rows.map(({ tag }) => tag) };
}
