// Boxes of references, measured disturbances and loads, at whose steady states no constraint is active.
import { dot, type Matrix, range, type Vector } from "@polylaw/numerics";
import type { Box } from "@polylaw/systems";

const [SWEEPS, FILLS] = [8, 6];
/** Each filling takes this share of the room that is left, so that a side which no row limits can go on. */
const FILLED = 0.9;

export const pointBox = (point: Vector): Box => ({ min: point, max: point });

export const sliceOf = ({ min, max }: Box, start: number, count: number): Box => ({
  min: min.slice(start, start + count),
  max: max.slice(start, start + count),
});

/** Each row is over [c, 1], and must stay below zero. */
const slacksOf = (rows: Matrix, { min, max }: Box): Vector =>
  rows.map((row) => Math.max(0, -dot([...min.map((low, j) => (row[j] > 0 ? max[j] : low)), 1], row)));

/** How far each entry's lower and upper side could move alone. */
function roomOf(rows: Matrix, box: Box, entry: number): [down: number, up: number] {
  const slacks = slacksOf(rows, box);
  const toward = (sign: number): number =>
    rows.reduce(
      (least, row, i) => (sign * row[entry] > 0 ? Math.min(least, slacks[i] / (sign * row[entry])) : least),
      Infinity,
    );
  return [toward(-1), toward(1)];
}

/** The box, with each of some entries, which are points, moved to the middle of its range. */
export function centred(rows: Matrix, given: Box, entries: Vector): Box {
  let box = given;
  for (let sweep = 0; sweep < SWEEPS; sweep++)
    for (const j of entries) {
      const [down, up] = roomOf(rows, box, j);
      const middle = box.min[j] + (up - down) / 2;
      box = { min: box.min.with(j, middle), max: box.max.with(j, middle) };
    }
  return box;
}

/** The box, with the sides of some entries moved out as far as the rows allow, each in proportion to its room. */
export function filledOut(rows: Matrix, given: Box, entries: Vector): Box {
  let box = given;
  for (let fill = 0; fill < FILLS; fill++) {
    const rooms = range(box.min.length).map((j) => (entries.includes(j) ? roomOf(rows, box, j) : [0, 0]));
    const slacks = slacksOf(rows, box);
    const share = rows.reduce((least, row, i) => {
      const use = rooms.reduce((sum, [down, up], j) => sum + (row[j] > 0 ? row[j] * up : -row[j] * down), 0);
      return use > 0 ? Math.min(least, slacks[i] / use) : least;
    }, 1);
    box = {
      min: box.min.map((low, j) => low - FILLED * share * rooms[j][0]),
      max: box.max.map((high, j) => high + FILLED * share * rooms[j][1]),
    };
  }
  return box;
}

/** The box that is a share of the way from one to another, with its sides rounded inward to three digits of their reach. */
export function between(inner: Box, outer: Box, share: number): Box {
  const sideOf = (side: "min" | "max", round: (value: number) => number): Vector =>
    inner[side].map((from, j) => {
      const reach = share * (outer[side][j] - from);
      const step = 10 ** (Math.floor(Math.log10(Math.abs(reach))) - 2);
      return step > 0 ? Number((round((from + reach) / step) * step).toPrecision(15)) + 0 : from;
    });
  return { min: sideOf("min", Math.ceil), max: sideOf("max", Math.floor) };
}
