// Which row each row becomes a sample later, when the plan has moved on by one step. It is only a guess for a warm start.
import { dot, filled, norm, range, type Vector } from "@polylaw/numerics";
import { normalsOf, type OnlineTables } from "./tables.js";

/** A pair of rows whose cosine is further than this from one is not the same constraint. */
const MOST_MISMATCH = 0.02;
/** Among rows that are nearly parallel, the distance between their bounds decides. */
const WIDTH_WEIGHT = 0.01;

export interface Successor {
  /** Among the constraints' rows. */
  readonly row: number;
  /** Whether its upper bound stands for the other's lower one. */
  readonly isTurned: boolean;
}

/**
 * The plan loses its first move, and keeps its last `held` variables. A row on that move alone has no successor, and one
 * that is like no other is its own.
 */
export function successorsOf(
  tables: OnlineTables,
  { variables, inputs, held }: Record<"variables" | "inputs" | "held", number>,
): (Successor | undefined)[] {
  const moves = variables - held;
  const normals = normalsOf(tables, variables).slice(inputs);
  const widths = tables.records.slice(inputs).map((record) => record[record.length - 2] - record[record.length - 1]);
  const stageOf = (normal: Vector): number => Math.floor(normal.slice(0, moves).findLastIndex(Boolean) / inputs);
  const stages = normals.map(stageOf);
  const byStage = range(moves).map((stage) => [...stages.keys()].filter((i) => stages[i] === stage));
  return normals.map((normal, i) => {
    if (stages[i] < 1) return undefined;
    const shifted = [...normal.slice(inputs, moves), ...filled(inputs), ...normal.slice(moves)];
    const length = norm(shifted);
    let [best, least] = [{ row: i, isTurned: false }, MOST_MISMATCH];
    for (const row of byStage[stages[i] - 1]) {
      const cosine = dot(shifted, normals[row]) / length;
      const ratio = (widths[row] * length) / widths[i];
      const mismatch = 1 - Math.abs(cosine) + WIDTH_WEIGHT * (1 - Math.min(ratio, 1 / ratio) || 0);
      if (mismatch < least) [best, least] = [{ row, isTurned: cosine < 0 }, mismatch];
    }
    return best;
  });
}
