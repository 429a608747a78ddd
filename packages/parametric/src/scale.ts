// Puts a whitened program in the coordinates of its feasible box, and finds the rows that repeat.

import {
  dot,
  entrywise,
  type Frame,
  groupNearRows,
  type Inequalities,
  InputError,
  inFrame,
  largest,
  type Matrix,
  median,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import type { Normalised, Whitened } from "./whiten.js";

/** As `Normalised`, over a parameter that lies in [-1, 1] wherever it is feasible. */
export interface Scaled extends Pick<Normalised, "flatCost" | "parameters" | "variables" | "M" | "D" | "C" | "E"> {
  readonly domain: Inequalities;
  /** Pairs of the original inequalities that together make an equality. */
  readonly opposites: readonly (readonly [number, number])[];
}

function affineInFrame(row: Vector, { centre, halfWidth }: Frame): number[] {
  return [...entrywise(halfWidth, row), dot(centre, row) + row[centre.length]];
}

/** For each row and then each negated row, the one that stands for its like. */
function groupRows({ M, D: stated, parameters, variables }: Whitened, D: Matrix): Int32Array {
  // Sizes are compared through their logarithms. The constant stands apart, since a wide box would drown it.
  const signed = variables + parameters + 2;
  const columns = signed + 2;
  const keys = new Float64Array(2 * M.length * columns);
  for (let i = 0; i < M.length; i++) {
    const key = keys.subarray(i * columns);
    const size = largest(D[i]) || 1;
    const constant = stated[i][parameters];
    key.set(M[i]);
    for (let j = 0; j <= parameters; j++) key[variables + j] = D[i][j] / size;
    key.set([Math.sign(constant), Math.log(size), Math.log(Math.abs(constant) || 1)], signed - 1);
    for (let j = 0; j < columns; j++) key[M.length * columns + j] = j < signed ? -key[j] : key[j];
  }
  return groupNearRows(keys, columns, TOLERANCE.cancelled);
}

/** In a box so wide that the constraints are lost in its rounding, no check could see the regions between them. */
function checkWidth({ D: stated, parameters }: Whitened, D: Matrix): void {
  const ratios = stated.flatMap((row, i) => (row[parameters] === 0 ? [] : [largest(D[i]) / Math.abs(row[parameters])]));
  if (ratios.length > 0 && median(ratios) * TOLERANCE.cancelled > 1) {
    throw new InputError(
      "domain",
      "is too wide for f64: over 1e13 times the size at which the constraints start to act",
    );
  }
}

export function scaleToBox(program: Normalised, frame: Frame): Scaled {
  const { M, sources, parameters, variables, C } = program;
  const D = program.D.map((row) => affineInFrame(row, frame));
  checkWidth(program, D);
  const groups = groupRows(program, D);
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
    flatCost: program.flatCost.map((row) => affineInFrame(row, frame)),
    domain: { A: A.filter((_, i) => cuts[i]), b: b.filter((_, i) => cuts[i]) },
    opposites,
  };
}
