// The tables of a region law's evaluator, in which each plane and each row of a gain stands once.
import type { Quadratic, SearchNode } from "@polylaw/geometry";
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

/** A place is an index into `branches`, or that table's length plus an index into `leaves`. The root is at 0. */
export interface FlatTree {
  /** Three entries for each branch: its plane, and the places below and above it. */
  readonly branches: number[];
  /** Lists of regions, each as twice its number, plus one if it ends its list. */
  readonly leaves: number[];
}

const countBranches = (node: SearchNode): number =>
  "plane" in node ? 1 + countBranches(node.below) + countBranches(node.above) : 0;

/** The greatest total of a weight on branches and one on leaves, over the paths from the root. */
export const heaviestPath = (node: SearchNode, ofBranch: number, ofLeaf: (regions: Int32Array) => number): number =>
  "plane" in node
    ? ofBranch + Math.max(heaviestPath(node.below, ofBranch, ofLeaf), heaviestPath(node.above, ofBranch, ofLeaf))
    : ofLeaf(node.regions);

/** `numberOf` gives the planes new numbers. */
export function flattenTree(root: SearchNode, numberOf?: Int32Array): FlatTree {
  const firstLeaf = 3 * countBranches(root);
  const [branches, leaves]: number[][] = [[], []];
  const placeOfList = new Map<string, number>();
  const place = (node: SearchNode): number => {
    if ("plane" in node) {
      const start = branches.push(numberOf?.[node.plane] ?? node.plane, 0, 0) - 3;
      branches[start + 1] = place(node.below);
      branches[start + 2] = place(node.above);
      return start;
    }
    const key = node.regions.join();
    const start = placeOfList.get(key) ?? firstLeaf + leaves.length;
    if (!placeOfList.has(key))
      for (const [i, region] of node.regions.entries())
        leaves.push(2 * region + (i === node.regions.length - 1 ? 1 : 0));
    placeOfList.set(key, start);
    return start;
  };
  place(root);
  return { branches, leaves };
}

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
