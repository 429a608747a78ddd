// An online program's rows, stored small. Rows that face each other share one record. The rows of a constant plant are
// the ends of one impulse response, so a row that is a multiple of another's end points into it.

import { dot, filled, largest, type Matrix, norm, range, scaled, TOLERANCE, type Vector } from "@polylaw/numerics";
import { groupSides } from "../evaluator/parts.js";
import { Unrolled } from "../evaluator/unrolled.js";
import type { OnlineLaw } from "./law.js";

/** Row i's value is scale * (its `lengths[i]` entries of the pool, from `starts[i]`) . v + a . x. */
export interface OnlineTables {
  /** Zeros follow each response, as far as an unrolled loop reads. */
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

/** Each record's row over v. */
export const normalsOf = ({ pool, starts, lengths, records }: OnlineTables, variables: number): Matrix =>
  records.map(([scale], i) => range(variables).map((j) => (j < lengths[i] ? scale * pool[starts[i] + j] : 0)));

/** The program that the tables hold. They join rows that differ by little beside the largest. */
export function storedProgram(law: OnlineLaw): OnlineLaw {
  const tables = onlineTables(law);
  const normals = normalsOf(tables, law.C[0].length);
  const sides = tables.records.flatMap((record, i) => {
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
  const vectors = new Unrolled(law.C[0].length);
  const rows = [...law.C.map((normal, i) => ({ normal, rest: [...law.E[i], 0], tag: 0 })), ...slabsOf(law, tags)];
  const lengths = rows.map(({ normal }) => normal.findLastIndex((entry) => entry !== 0) + 1);
  const responses: { entries: Vector; rows: number[] }[] = [];
  const [pool, starts, scales]: number[][] = [[], [], []];
  for (const i of [...rows.keys()].sort((a, b) => lengths[b] - lengths[a])) {
    const own = rows[i].normal.slice(0, lengths[i]);
    const factorAt = ({ entries }: { entries: Vector }): number => {
      const stored = entries.slice(entries.length - own.length);
      const factor = dot(own, stored) / dot(stored, stored);
      const isSame = own.every((entry, j) => Math.abs(entry - factor * stored[j]) <= TOLERANCE.cancelled * norm(own));
      return isSame ? factor : NaN;
    };
    const response = responses.find((some) => Number.isFinite(factorAt(some)));
    scales[i] = response ? factorAt(response) : 1;
    if (response) response.rows.push(i);
    else responses.push({ entries: own, rows: [i] });
  }
  for (const { entries, rows: own } of responses) {
    const end = pool.push(...entries);
    for (const i of own) starts[i] = end - lengths[i];
    pool.push(...filled(largest(own.map((i) => vectors.padded(lengths[i]) - lengths[i]))));
  }
  const records = rows.map(({ rest }, i) => [scales[i], ...rest]);
  return {
    pool,
    starts,
    lengths: lengths.map((length) => vectors.padded(length)),
    records,
    tags: rows.map(({ tag }) => tag),
  };
}
