import type { CodedRegions, PackedRegions } from "@polylaw/kernels";
import { groupNearRows, seededRandom, TOLERANCE } from "@polylaw/numerics";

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
