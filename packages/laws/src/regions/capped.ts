// A region whose rows hold only to a slack reaches far past a sharp corner, where its gain is wrong. So such a corner
// gets one more row, which the region keeps to anyway.
import { Cell, toCellRows } from "@polylaw/geometry";
import {
  addScaled,
  type Frame,
  type Inequalities,
  identity,
  type Matrix,
  norm,
  scaled,
  times,
  unit,
} from "@polylaw/numerics";
import type { Arithmetic } from "../evaluator/arithmetic.js";

/** A corner is capped if it reaches out by this many slacks, and this share of the domain. */
const SHARP = 100;
const LEAST_REACH = 1e-5;

function capsOf(region: Inequalities, frame: Frame, slack: number): Matrix {
  const rows = toCellRows(region, frame);
  const normals = rows.map((row) => row.slice(0, -1));
  const wedges = normals.flatMap((first, k) =>
    normals.slice(0, k).flatMap((second) => {
      const between = addScaled(first, 1, second);
      return norm(between) > 1e-10 && norm(between) < 4 / SHARP ? [unit(between)] : [];
    }),
  );
  const axes = identity(frame.centre.length);
  const directions = [...wedges, ...axes, ...times(axes, -1)];
  const bounds = Cell.from(rows)?.supports(directions) ?? [];
  const caps: number[][] = [];
  for (let open = [...bounds.keys()]; open.length > 0; ) {
    const widened = Cell.from([...rows, ...caps].map((row) => row.with(-1, row[row.length - 1] + slack)));
    const excesses = widened?.supports(open.map((k) => directions[k])).map((reach, i) => reach - bounds[open[i]]) ?? [];
    const worst = open[excesses.indexOf(Math.max(...excesses))];
    open = open.filter((_, i) => excesses[i] > Math.max(SHARP * slack, LEAST_REACH));
    if (open.length > 0) caps.push([...directions[worst], bounds[worst]]);
    open = open.filter((k) => k !== worst);
  }
  return caps;
}

/** The same regions, with their caps. In f64 the slack is so small that they would only cost bytes. */
export function capped<Region extends Inequalities>(
  regions: readonly Region[],
  numbers: Arithmetic,
): readonly Region[] {
  const { frame } = numbers.scale;
  if (numbers.precision === "f64") return regions;
  return regions.map((region) => {
    const caps = capsOf(region, frame, numbers.slack(2)).map((row) => {
      const a = frame.halfWidth.map((half, j) => row[j] / half);
      return scaled([...a, a.reduce((bound, entry, j) => bound + entry * frame.centre[j], row[a.length])], 1 / norm(a));
    });
    if (caps.length === 0) return region;
    return {
      ...region,
      A: [...region.A, ...caps.map((row) => row.slice(0, -1))],
      b: [...region.b, ...caps.map((row) => row[row.length - 1])],
    };
  });
}
