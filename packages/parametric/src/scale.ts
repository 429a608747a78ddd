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
function groupRows({ M, D: stated, parameters }: Whitened, D: Matrix): Int32Array {
  // Sizes are compared through their logarithms. The constant stands apart, since a wide box would drown it.
  const keys = M.map((row, i) => {
    const [size, constant] = [largest(D[i]) || 1, stated[i][parameters]];
    return {
      signed: [...row, ...D[i].map((entry) => entry / size), Math.sign(constant)],
      sizes: [Math.log(size), Math.log(Math.abs(constant) || 1)],
    };
  });
  const rows = [1, -1].flatMap((sign) => keys.map(({ signed, sizes }) => [...scaled(signed, sign), ...sizes]));
  return groupNearRows(rows.flat(), rows[0]?.length ?? 1, TOLERANCE.cancelled);
}

/** In a box so wide that the limits are lost in its rounding, no check could see the regions between them. */
function checkWidth({ D: stated, parameters }: Whitened, D: Matrix): void {
  const ratios = stated.flatMap((row, i) => (row[parameters] === 0 ? [] : [largest(D[i]) / Math.abs(row[parameters])]));
  if (ratios.length > 0 && median(ratios) * TOLERANCE.cancelled > 1) {
    throw new InputError("domain", "is too wide for f64: over 1e13 times the size at which the limits start to act");
  }
}

export function scaleToBox(program: Whitened, frame: Frame): Scaled {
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
    domain: { A: A.filter((_, i) => cuts[i]), b: b.filter((_, i) => cuts[i]) },
    opposites,
  };
}
