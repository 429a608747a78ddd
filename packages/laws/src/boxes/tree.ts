// The tree of a law on boxes, and its cells.
import { Cell, toCellRows } from "@polylaw/geometry";
import {
  dotSize,
  type Frame,
  filled,
  type Inequalities,
  InputError,
  intersection,
  largest,
  scaled,
  TOLERANCE,
} from "@polylaw/numerics";
import type { InputBounds } from "@polylaw/problem/internal";
import type { Gain, GainRegion } from "../gain.js";

/** A state whose entry number `axis`, counted from zero, is at most `at` goes below. */
export interface BoxSplit {
  readonly axis: number;
  readonly at: number;
  readonly below: BoxNode;
  readonly above: BoxNode;
}

export type BoxNode = BoxSplit | Gain;

/** A gain for each box of a grid or a k-d tree. Its input is clipped to the problem's bounds. */
export interface BoxLaw {
  readonly kind: "boxes";
  /** Polytopes whose union is the domain. */
  readonly domain: readonly Inequalities[];
  readonly tree: BoxNode;
}

export const isSplit = (node: BoxNode): node is BoxSplit => "axis" in node;
export const gainsOf = (node: BoxNode): Gain[] =>
  isSplit(node) ? [...gainsOf(node.below), ...gainsOf(node.above)] : [node];

export const levelsOf = (node: BoxNode): number =>
  isSplit(node) ? 1 + Math.max(levelsOf(node.below), levelsOf(node.above)) : 0;

/** A part that is only a face is kept, since a state on a cut can take the gain of the box beside it. */
function partOf(set: Inequalities, frame: Frame): Inequalities[] {
  const rows = toCellRows(set, frame);
  const solid = Cell.from(rows);
  if (solid) return [solid.inUnits(frame)];
  return Cell.from(rows.map((row) => row.with(-1, row[row.length - 1] + 2 * TOLERANCE.cell))) ? [set] : [];
}

/** Each box's part of each of the domain's polytopes. `frame` is the box around the domain, in which boxes overlap by the slack. */
export function partsOfBoxes({ domain, tree }: BoxLaw, frame: Frame, slack = 0): GainRegion[] {
  const within = (field: string, node: BoxNode, sets: readonly Inequalities[]): GainRegion[] => {
    const parts = sets.flatMap((own) => partOf(own, frame));
    if (parts.length === 0) throw new InputError(field, "is outside the domain");
    if (!isSplit(node)) return parts.map((part) => ({ ...part, F: node.F, g: node.g }));
    return ([1, -1] as const).flatMap((sign) => {
      const name = sign > 0 ? "below" : "above";
      const side = {
        A: [filled(frame.centre.length).with(node.axis, sign)],
        b: [sign * node.at + slack * frame.halfWidth[node.axis]],
      };
      return within(
        `${field}.${name}`,
        node[name],
        parts.map((part) => intersection(part, side)),
      );
    });
  };
  return within("law.tree", tree, domain);
}

/** The parts of a cell in which an input is beyond one of its bounds, and so is clipped to it, and in which it is not. */
function clippedAt(
  cell: GainRegion,
  input: number,
  { min, max }: InputBounds,
  sign: 1 | -1,
  frame: Frame,
): GainRegion[] {
  const { F, g } = cell;
  const bound = (sign > 0 ? max : min)[input];
  const size = largest([min[input], max[input]].filter(Number.isFinite));
  const clipped = { F: F.with(input, filled(frame.centre.length)), g: g.with(input, bound) };
  if (!Number.isFinite(bound)) return [cell];
  if (largest(F[input]) === 0) return [sign * g[input] > sign * bound ? { ...cell, ...clipped } : cell];
  const sides = [sign, -sign].map((side) =>
    intersection(cell, { A: [scaled(F[input], side)], b: [side * (bound - g[input])] }),
  );
  const [within, beyond] = sides.map((side) => Cell.from(toCellRows(side, frame)));
  if (!within && beyond) {
    // A sliver is left to the clipped part only if the input changes little across it.
    const isSteep = TOLERANCE.cell * dotSize(F[input], frame.halfWidth) > TOLERANCE.law * size;
    const slivers = isSteep ? partOf(sides[0], frame) : [];
    const rest = slivers.length > 0 ? beyond.inUnits(frame) : cell;
    return [...slivers.map((sliver) => ({ ...sliver, F, g })), { ...rest, ...clipped }];
  }
  if (!within || !beyond) return [cell];
  return [
    { ...within.inUnits(frame), F, g },
    { ...beyond.inUnits(frame), ...clipped },
  ];
}

export const clippedCells = (cells: readonly GainRegion[], limits: InputBounds, frame: Frame): readonly GainRegion[] =>
  limits.min.reduce(
    (parts, _, i) =>
      parts
        .flatMap((cell) => clippedAt(cell, i, limits, -1, frame))
        .flatMap((cell) => clippedAt(cell, i, limits, 1, frame)),
    cells,
  );
