// The planes of a table of regions, as its evaluator holds them. Parallel ones share their normal, if that saves bytes.
import type { CodedRegions } from "@polylaw/geometry";
import { type HeldPlanes, SPLIT_OFFSETS } from "@polylaw/geometry/internal";
import { addScaled, dotSize, groupNearRows, type Matrix, range, TOLERANCE } from "@polylaw/numerics";
import type { Arithmetic } from "../evaluator/arithmetic.js";
import { planeInUnits } from "../evaluator/parts.js";

/** The share of the membership tolerance by which the domain's facets are moved out. */
const OUTER_FACETS = 0.5;
/** What shared normals add to a module: a number for each plane, and their code. */
const SHARING_BYTES = { plane: 2, code: 50 };

export interface TablePlanes extends HeldPlanes {
  /** Rows [a, b] in the user's units, for which a x + b is the distance above the plane. */
  readonly rows: Matrix;
  /** The planes that no evaluation needs. */
  readonly isLeftOut: readonly boolean[];
  readonly isShared: boolean;
  /** A coarse precision can take the wrong side of a plane, so each leaf also lists the regions this near its cell. */
  readonly margin: number;
  /** What their tables take, roughly. */
  readonly bytes: number;
}

/**
 * `outer` has the planes with all regions on one side, and 1 if that is below. Those of the domain's box are left out,
 * since the routine tests that first; and under `isOpen`, all are.
 */
export function tablePlanesOf(
  { planes }: CodedRegions,
  outer: ReadonlyMap<number, number>,
  isOpen: boolean,
  numbers: Arithmetic,
): TablePlanes {
  const { frame } = numbers.scale;
  const [size, all] = [planes.columns - 1, range(planes.rows)];
  const isOfBox = (plane: number, side: number): boolean => {
    const row = planes.data.subarray(plane * (size + 1), (plane + 1) * (size + 1));
    return side * row[size] >= 1 - TOLERANCE.sameRow && row.subarray(0, size).filter(Boolean).length === 1;
  };
  const isLeftOut = all.map((k) => outer.has(k) && (isOpen || isOfBox(k, outer.get(k) as number)));
  // The domain's own facets lie a little further out. So where rounding has put a state just past one, the regions'
  // other rows still decide between them, and a run along that facet cannot be pushed further out at each step.
  // Those of the box lie where the routine tests it.
  const own = all.map((k) => {
    const [row, side] = [planeInUnits(planes, k, frame), outer.get(k) ?? 0];
    if (!isOfBox(k, side)) return row.with(-1, row[size] - side * numbers.slack(0, OUTER_FACETS));
    const j = row.findIndex(Boolean);
    return row.with(-1, -row[j] * numbers.box[j][Number(side * row[j] > 0)] * numbers.stateUnits[j]);
  });

  const directions = planes.data.filter((_, i) => i % (size + 1) < size);
  const extent = [...frame.halfWidth.map((half, j) => half + Math.abs(frame.centre[j])), 0];
  // Far from the origin, the least turn of a normal would move its plane.
  const leaders = groupNearRows(directions, size, TOLERANCE.sameNormal).map((leader, k) =>
    dotSize(addScaled(own[k], -1, own[leader]), extent) <= size * TOLERANCE.sameNormal ? leader : k,
  );
  const kept = all.filter((k) => !isLeftOut[k]);
  const realBytes = numbers.precision === "f64" ? 8 : 4;
  const spared = kept.length - new Set(kept.map((k) => leaders[k])).size;
  const saved = spared * size * realBytes - SHARING_BYTES.plane * kept.length - SHARING_BYTES.code;
  const margin = numbers.precision === "f64" ? 0 : numbers.slack(1, 2);
  const offsets = saved > 0 && margin > 0 ? SPLIT_OFFSETS : [0];
  const normalOf = Int32Array.from(offsets.flatMap(() => (saved > 0 ? Array.from(leaders) : all)));
  const rows = offsets.flatMap((offset) =>
    own.map((row, k) => numbers.nearPlane(own[normalOf[k]].with(-1, row[size] - offset * margin))),
  );
  const bytes = kept.length * (size + 1) * realBytes - Math.max(0, saved);
  return { rows, normalOf, bounds: rows.map((row) => -row[size]), isLeftOut, isShared: saved > 0, margin, bytes };
}
