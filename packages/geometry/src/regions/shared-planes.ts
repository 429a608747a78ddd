import {
  ABOVE,
  BELOW,
  type CodedRegions,
  type PackedRegions,
  RegionSplitter,
  type Table,
  wholeCell,
} from "@polylaw/kernels";
import { groupNearRows, range, seededRandom, TOLERANCE } from "@polylaw/numerics";

/** How far one of a table's points is above one of some planes [a, b]. */
export function heightAbove(planes: Float64Array, plane: number, { columns, data }: Table, point: number): number {
  const start = plane * (columns + 1);
  let height = -planes[start + columns];
  for (let j = 0; j < columns; j++) height += planes[start + j] * data[point * columns + j];
  return height;
}

/** Stores each hyperplane once. Two regions that meet in it then agree on it exactly, and leave no crack. */
export function sharePlanes({ halfSpaces, starts }: PackedRegions): CodedRegions {
  const { rows, columns, data } = halfSpaces;
  // Each plane is turned to face one generic direction.
  const random = seededRandom(2);
  const front = Array.from({ length: columns - 1 }, () => 1 + random());
  const flipped = new Uint8Array(rows);
  const turned = new Float64Array(data.length);
  for (let i = 0; i < rows; i++) {
    let facing = 0;
    for (let j = 0; j < columns - 1; j++) facing += front[j] * data[i * columns + j];
    flipped[i] = facing < 0 ? 1 : 0;
    for (let j = i * columns; j < (i + 1) * columns; j++) turned[j] = facing < 0 ? -data[j] : data[j];
  }

  const groups = groupNearRows(turned, columns, TOLERANCE.sameRow / columns);
  const numbers = new Int32Array(rows).fill(-1);
  const leaders: number[] = [];
  const codes = groups.map((leader, i) => {
    if (numbers[leader] < 0) numbers[leader] = leaders.push(leader) - 1;
    return 2 * numbers[leader] + flipped[i];
  });
  const planes = new Float64Array(leaders.length * columns);
  leaders.forEach((leader, plane) => {
    for (let j = 0; j < columns; j++) planes[plane * columns + j] = turned[leader * columns + j];
  });
  return { planes: { rows: leaders.length, columns, data: planes }, codes, starts };
}

/** The planes that have all the regions on one side, each with 1 if that is below it, and otherwise -1. */
export function outerSides(regions: CodedRegions, centres: Table): Map<number, number> {
  const { rows, data } = regions.planes;
  const used = new Uint8Array(rows);
  for (const code of regions.codes) used[code >> 1] |= code & 1 ? ABOVE : BELOW;
  const partsCentres = (plane: number): boolean => {
    for (let region = 0; region < centres.rows; region++) {
      const height = heightAbove(data, plane, centres, region);
      if ((used[plane] === BELOW ? height : -height) > TOLERANCE.flat) return true;
    }
    return false;
  };
  const candidates = range(rows).filter((plane) => used[plane] !== BELOW + ABOVE && !partsCentres(plane));
  const [splitter, whole, outer] = [new RegionSplitter(regions), wholeCell(centres), new Map<number, number>()];
  for (let first = 0; first < candidates.length; first += RegionSplitter.MAX_CANDIDATES) {
    const planes = candidates.slice(first, first + RegionSplitter.MAX_CANDIDATES);
    const sides = splitter.sides(whole, planes);
    for (const [k, plane] of planes.entries()) {
      const isOuter = (own: Int32Array): boolean => own.every((side) => side === used[plane]);
      if (isOuter(sides.subarray(k * centres.rows, (k + 1) * centres.rows)) || isOuter(splitter.sides(whole, [plane])))
        outer.set(plane, used[plane] === BELOW ? 1 : -1);
    }
  }
  return outer;
}

/** Leaves out the planes that have all the regions on one side. `numberOf` gives the others' new numbers. */
export function withoutOuterPlanes(
  regions: CodedRegions,
  centres: Table,
): { regions: CodedRegions; numberOf: Int32Array } {
  const { planes, codes, starts } = regions;
  const { rows, columns, data } = planes;
  const outer = outerSides(regions, centres);
  const kept = range(rows).filter((plane) => !outer.has(plane));
  const numberOf = new Int32Array(rows).fill(-1);
  for (const [number, plane] of kept.entries()) numberOf[plane] = number;
  const [inner, ends]: number[][] = [[], [0]];
  for (let region = 0; region < centres.rows; region++) {
    for (const code of codes.subarray(starts[region], starts[region + 1]))
      if (numberOf[code >> 1] >= 0) inner.push(2 * numberOf[code >> 1] + (code & 1));
    ends.push(inner.length);
  }
  const entries = data.filter((_, i) => numberOf[Math.floor(i / columns)] >= 0);
  return {
    regions: {
      planes: { rows: kept.length, columns, data: entries },
      codes: Int32Array.from(inner),
      starts: Int32Array.from(ends),
    },
    numberOf,
  };
}
