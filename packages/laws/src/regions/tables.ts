// The gains and the costs of a region law's evaluator. Each row of a gain stands once.
import type { Quadratic } from "@polylaw/geometry";
import {
  addScaled,
  dot,
  dotSize,
  type Frame,
  groupNearRows,
  type Matrix,
  TOLERANCE,
  type Vector,
} from "@polylaw/numerics";
import type { Arithmetic } from "../evaluator/arithmetic.js";
import type { Gain } from "../gain.js";

export interface SharedGains {
  /** Rows [F, g], in the user's units. */
  readonly rows: readonly { readonly row: Vector; readonly input: number; readonly region: number }[];
  /** For each region in turn, the row of each input. */
  readonly rowOf: Int32Array;
}

/** `points` has one in each region. Rows count as one if they agree, over the whole box, but for rounding. */
export function shareGains(regions: readonly Gain[], frame: Frame, points: Matrix): SharedGains {
  const inputs = regions[0].g.length;
  const width = frame.centre.length + 1;
  const rowOf = new Int32Array(regions.length * inputs);
  const inBox = new Float64Array(regions.length * width);
  const rows: SharedGains["rows"][number][] = [];
  const extent = [...frame.halfWidth.map((half, j) => half + Math.abs(frame.centre[j])), 1];
  for (let i = 0; i < inputs; i++) {
    const size = regions.reduce(
      (most, { F, g }, k) => Math.max(most, Math.abs(dot(F[i], points[k]) + g[i])),
      Number.MIN_VALUE ** 0.5,
    );
    for (const [k, { F, g }] of regions.entries()) {
      for (let j = 0; j < width - 1; j++) inBox[k * width + j] = F[i][j] * frame.halfWidth[j] * (1 / size);
      inBox[(k + 1) * width - 1] = (dot(F[i], frame.centre) + g[i]) * (1 / size);
    }
    const stored = new Map<number, number[]>();
    groupNearRows(inBox, width, (0.1 * TOLERANCE.sameRow) / width).forEach((group, region) => {
      const row = [...regions[region].F[i], regions[region].g[i]];
      // An offset where there was none, however small, would move the equilibrium.
      const isSame = (other: Vector): boolean =>
        (other[width - 1] === 0) === (row[width - 1] === 0) &&
        dotSize(addScaled(other, -1, row), extent) <= TOLERANCE.sameRow * dotSize(row, extent);
      const near = stored.get(group) ?? [];
      const number = near.find((k) => isSame(rows[k].row)) ?? rows.push({ row, input: i, region }) - 1;
      if (!near.includes(number)) stored.set(group, [...near, number]);
      rowOf[region * inputs + i] = number;
    });
  }
  return { rows, rowOf };
}

/** For each cost: r, and then for each i the factors of x[i]: alone, and times each x[j] from j = i. */
export function packCosts(costs: readonly Quadratic[], numbers: Arithmetic): number[] {
  const termsOf = ({ P, q, r }: Quadratic): [factor: number, states: number[]][] => [
    [r, []],
    ...P.flatMap((row, i): [number, number[]][] => [
      [q[i], [i]],
      ...row.slice(i).map((entry, k): [number, number[]] => [k === 0 ? entry : entry + P[i + k][i], [i, i + k]]),
    ]),
  ];
  const terms = costs.map(termsOf);
  const sizeOf = (own: (typeof terms)[number]): number =>
    own.reduce(
      (sum, [factor, states]) => sum + states.reduce((size, j) => size * numbers.fullScale[j], Math.abs(factor)),
      0,
    );
  // The factor of two states is stored four times as large as its term.
  const unit = numbers.unitOfTerms(4 * terms.reduce((most, own) => Math.max(most, sizeOf(own)), 0), "a cost");
  return terms.flat().map(([factor, states]) => numbers.factor(factor, states, unit));
}
