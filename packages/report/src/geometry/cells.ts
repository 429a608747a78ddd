// The cells of each kind of law, on a plane.

import {
  type Block,
  blocksOf,
  domainOf,
  type Gain,
  type GainRegion,
  kindOf,
  type Law,
  type LawSetting,
} from "@polylaw/laws/internal";
import type { Inequalities } from "@polylaw/numerics";
import type { Plane } from "./plane.js";
import { cut, type Polygon } from "./polygons.js";

export interface DrawnCell {
  readonly polygon: Polygon;
  /** Among the law's regions, pieces or boxes. */
  readonly index: number;
  readonly gain: Gain;
}

export const slicesOf = (sets: readonly Inequalities[], plane: Plane): Polygon[] =>
  sets.map((set) => plane.slice(set)).filter((polygon) => polygon.length > 0);

export const cellsOfRegions = (regions: readonly GainRegion[], plane: Plane, parts = [plane.window]): DrawnCell[] =>
  regions
    .flatMap((gain, index) => parts.map((part) => ({ polygon: plane.slice(gain, part), index, gain })))
    .filter(({ polygon }) => polygon.length > 0);

/** The cells of a law's first block of inputs. A law that solves a program has none. */
export function cellsOfLaw(
  law: Law,
  plane: Plane,
  { inputs, partition }: Pick<LawSetting, "inputs" | "partition">,
): DrawnCell[] {
  const [{ regions, pieces = [], gains = [] } = {}]: readonly Partial<Block>[] = blocksOf(law, inputs);
  const domain = kindOf(law).cover ? [plane.window] : slicesOf(domainOf(law), plane);
  const numbers = new Map(gains.map(({ F }, index) => [F, index]));
  const heights = pieces.map(({ q, r }) => plane.restrict(q, r));
  const highest = heights.flatMap(([a, b, c], index) =>
    domain.flatMap((part) => {
      let polygon = part;
      for (let k = 0; k < heights.length && polygon.length > 0; k++)
        polygon = cut(polygon, [heights[k][0] - a, heights[k][1] - b, heights[k][2] - c]);
      return polygon.length > 0 ? { polygon, index, gain: pieces[index] } : [];
    }),
  );
  const parts = regions?.(partition.frame) ?? [];
  const held = cellsOfRegions(parts, plane, domain);
  // A cell that is cut into several parts keeps one number.
  return [
    ...highest,
    ...(parts.length > gains.length ? held.map((cell) => ({ ...cell, index: numbers.get(cell.gain.F) ?? 0 })) : held),
  ];
}
