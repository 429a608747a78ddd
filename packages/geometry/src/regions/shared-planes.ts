import { ABOVE, BELOW, type CodedRegions, type PackedRegions, RegionSplitter, type Table } from "@polylaw/kernels";
import { groupNearRows, range, seededRandom, TOLERANCE } from "@polylaw/numerics";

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

/** Leaves out the planes that have all the regions on one side. `numberOf` gives the others' new numbers. */
export function withoutOuterPlanes(
  regions: CodedRegions,
  centres: Table,
): { regions: CodedRegions; numberOf: Int32Array } {
  const { planes, codes, starts } = regions;
  const { rows, columns, data } = planes;
  const used = new Set(codes);
  const splitter = new RegionSplitter(regions);
  const all = { codes: [], regions: Int32Array.from(range(centres.rows)), witnesses: centres };
  const isOuter = (plane: number): boolean =>
    used.has(2 * plane) !== used.has(2 * plane + 1) &&
    splitter.sides(all, [plane]).every((side) => side === (used.has(2 * plane) ? BELOW : ABOVE));
  const kept = range(rows).filter((plane) => !isOuter(plane));
  const numberOf = new Int32Array(rows).fill(-1);
  for (const [number, plane] of kept.entries()) numberOf[plane] = number;
  const [inner, ends]: number[][] = [[], [0]];
  for (let region = 0; region < centres.rows; region++) {
    for (const code of codes.subarray(starts[region], starts[region + 1]))
      if (numberOf[code >> 1] >= 0) inner.push(2 * numberOf[code >> 1] + (code & 1));
    ends.push(inner.length);
  }
  const entries = Float64Array.from(
    kept.flatMap((plane) => [...data.subarray(plane * columns, (plane + 1) * columns)]),
  );
  return {
    regions: {
      planes: { rows: kept.length, columns, data: entries },
      codes: Int32Array.from(inner),
      starts: Int32Array.from(ends),
    },
    numberOf,
  };
}
