// The cells on which a function in pieces is built, in the loop's normalised coordinates.

import type { Piece } from "@polylaw/controller/internal";
import { pack, setOfRows } from "@polylaw/geometry/internal";
import {
  dot,
  type Inequalities,
  largest,
  type Matrix,
  nearestPowerOfTwo,
  PROOF_TOLERANCE,
  unit,
  type Vector,
} from "@polylaw/numerics/internal";
import { LyapunovConditions, type NormalisedLoop } from "@polylaw/verify/internal";

export interface Patch {
  readonly rows: Matrix;
  /** The cell of the loop that it lies in, if it is in just one. */
  readonly cell?: number;
}

/** The rows that matter, or undefined if they hold nowhere. A solid set must have more room than the membership tolerance. */
export function trimmed(loop: NormalisedLoop, rows: Matrix, mustBeSolid = false): Matrix | undefined {
  const { plain, reach, faces, system } = loop;
  const packed = pack(rows, system.states + 1);
  if (mustBeSolid && !plain.meets(packed, -reach / 4)) return undefined;
  const touched = (): Matrix => plain.broken(packed, plain.whole, -PROOF_TOLERANCE.redundantRow);
  // All the rows of a cone touch its tip.
  const found = system.isHomogeneous
    ? faces.map((face) => plain.on(face, 0, () => plain.on(packed, 0, touched)))
    : [plain.on(packed, 0, touched)];
  const kept = new Set(found.flatMap((some) => some ?? []));
  return found.some(Boolean) ? rows.filter((row) => kept.delete(row)) : undefined;
}

/** The part of a patch on which some more rows hold, as a list of one or none. */
export function cutTo<Part extends Patch>(loop: NormalisedLoop, patch: Part, more: Matrix): Part[] {
  const rows = trimmed(loop, [...patch.rows, ...more]);
  return rows ? [{ ...patch, rows }] : [];
}

export function distinct(points: Matrix): Matrix {
  const keyOf = (point: Vector): string => {
    const grain = PROOF_TOLERANCE.samePoint * nearestPowerOfTwo(largest(point.slice(0, -1)) || 1);
    return `${grain} ${point.slice(0, -1).map((entry) => Math.round(entry / grain))}`;
  };
  return [...new Map(points.map((point) => [keyOf(point), point])).values()];
}

/** The vertices of a piece; or, if it holds the origin, of its cone's parts on the box's faces. */
export function cornersOf(loop: NormalisedLoop, rows: Matrix): Matrix {
  const { plain, faces } = loop;
  const shape = loop.shapeOf(rows);
  const parts = shape.cone ? faces.map((face) => pack([...(shape.cone?.rows ?? []), ...face.rows])) : [shape];
  return distinct(parts.flatMap((part) => plain.verticesOn(part, shape.cone ? loop.reach : 0)));
}

/** The parts of some patches that lie in a union. A set that was made for one cell serves no other. */
export function patchesWithin<Part extends Patch>(
  loop: NormalisedLoop,
  patches: readonly Part[],
  region: readonly Piece[] | undefined,
): Part[] {
  if (!region) return [...patches];
  const { boxIndex, pieces } = new LyapunovConditions(loop, region);
  const { plain, reach } = loop;
  return patches.flatMap((patch) => {
    const own = pack(patch.rows, loop.system.states + 1);
    const slack = plain.on(own, -reach / 4, () => -reach / 4) ?? 0;
    const meets = (set: (typeof pieces)[number]): boolean | undefined =>
      set.cell !== undefined && patch.cell !== undefined ? set.cell === patch.cell : plain.meets(set, slack);
    const meeting = plain.on(own, slack, () => boxIndex.near(plain.extent()).filter((k) => meets(pieces[k])));
    return (meeting ?? []).flatMap((k) => cutTo(loop, patch, pieces[k].rows));
  });
}

/** The loop's cells within the domain. Where any mode may act anywhere, there is one. */
export function patchesOf(loop: NormalisedLoop): Patch[] {
  const { system, cells } = loop;
  const domain = system.controller || system.isHomogeneous ? [] : system.limits.flatMap((limit) => loop.rowsOf(limit));
  if (!system.piecewise) return [{ rows: domain }];
  return cells.flatMap(({ rows }, cell) => {
    const own = trimmed(loop, [...rows, ...domain]);
    const isOnlyOrigin = own && loop.shapeOf(own).cone && cornersOf(loop, own).length === 0;
    return own && !isOnlyOrigin ? { rows: own, cell } : [];
  });
}

export const setInUnits = ({ frame }: NormalisedLoop, rows: Matrix): Inequalities => setOfRows(rows, frame);

export const setsOf = (loop: NormalisedLoop, patches: readonly Patch[]): Piece[] =>
  patches.map(({ rows, cell }) => ({ ...setInUnits(loop, rows), cell }));

/** A piece whose function is [t, 1]' M [t, 1], in normalised coordinates that are centred on the origin. */
export function pieceInUnits(loop: NormalisedLoop, { rows, cell }: Patch, M: Matrix): Piece {
  const { halfWidth } = loop.frame;
  const last = halfWidth.length;
  const P = halfWidth.map((first, i) => halfWidth.map((second, j) => M[i][j] / first / second + 0));
  const q = halfWidth.map((half, j) => (2 * M[last][j]) / half + 0);
  const isUsed = (entries: Vector): boolean => entries.some((entry) => entry !== 0);
  return {
    ...setInUnits(loop, rows),
    ...(isUsed(P.flat()) && { P }),
    ...(isUsed(q) && { q }),
    ...(M[last][last] !== 0 && { r: M[last][last] }),
    ...(cell !== undefined && { cell }),
  };
}

/** The row with a normal of unit length. */
export const normalised = (row: Vector): Vector => {
  const normal = unit(row.slice(0, -1));
  return [...normal, row[normal.length] / (dot(normal, row) || 1)];
};
