// Puts a whitened program in the coordinates of its feasible box, and finds the rows that repeat.
import {
  dot,
  entrywise,
  type Frame,
  groupNearRows,
  type Inequalities,
  inFrame,
  largest,
  type Matrix,
  scaled,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import type { Whitened } from "./whiten.js";

/** As `Whitened`, over a parameter that lies in [-1, 1] wherever it is feasible. */
export interface Scaled extends Pick<Whitened, "parameters" | "variables" | "M" | "D" | "C" | "E"> {
  readonly domain: Inequalities;
  /** Pairs of the original inequalities that together make an equality. */
  readonly opposites: readonly (readonly [number, number])[];
}

function affineInFrame(row: Vector, { centre, halfWidth }: Frame): number[] {
  return [...entrywise(halfWidth, row), dot(centre, row) + row[centre.length]];
}

/** For each row and then each negated row, the one that stands for its like. */
function groupRows(M: Matrix, D: Matrix): Int32Array {
  // Bounds are compared in direction and, through its logarithm, in size.
  const keys = M.map((row, i) => {
    const size = largest(D[i]) || Number.MIN_VALUE;
    return { signed: [...row, ...D[i].map((entry) => entry / size)], size: Math.log(size) };
  });
  const data = [1, -1].flatMap((sign) => keys.flatMap(({ signed, size }) => [...scaled(signed, sign), size]));
  return M.length === 0 ? new Int32Array(0) : groupNearRows(data, keys[0].signed.length + 1, TOLERANCE.cancelled);
}

export function scaleToBox(program: Whitened, frame: Frame): Scaled {
  const { M, sources, parameters, variables, C } = program;
  const D = program.D.map((row) => affineInFrame(row, frame));
  const groups = groupRows(M, D);
  const firstOfGroup = new Map<number, number>();
  const opposites: [number, number][] = [];
  M.forEach((_, i) => {
    if (firstOfGroup.has(groups[i])) return;
    const opposite = firstOfGroup.get(groups[M.length + i]);
    if (opposite !== undefined) opposites.push([sources[opposite], sources[i]]);
    firstOfGroup.set(groups[i], i);
  });
  const kept = [...firstOfGroup.values()];

  // A row that holds on twice the box cannot bound a region.
  const { A, b } = inFrame(program.domain, frame);
  const cuts = A.map((row, i) => b[i] < 2 * row.reduce((sum, entry) => sum + Math.abs(entry), 0));
  return {
    parameters,
    variables,
    M: kept.map((i) => M[i]),
    D: kept.map((i) => D[i]),
    C,
    E: program.E.map((row) => affineInFrame(row, frame)),
    domain: { A: A.filter((_, i) => cuts[i]), b: b.filter((_, i) => cuts[i]) },
    opposites,
  };
}
