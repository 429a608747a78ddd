// The cells of each kind of law, on a plane.
import { type AnyController, type BoxNode, domainOf, type Gain, type GainRegion, isSplit } from "@polylaw/controller";
import { filled, type Inequalities } from "@polylaw/numerics";
import type { Plane } from "./plane.js";
import { cut, type Polygon } from "./polygons.js";

type Law = AnyController["law"];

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

function cellsOfBoxes(tree: BoxNode, plane: Plane, domain: readonly Polygon[]): DrawnCell[] {
  let count = 0;
  const within = (node: BoxNode, parts: readonly Polygon[]): DrawnCell[] => {
    if (!isSplit(node)) {
      const index = count++;
      return parts.map((polygon) => ({ polygon, index, gain: node }));
    }
    const [a, b, c] = plane.restrict(filled(plane.at.length).with(node.axis, 1), -node.at);
    const side = (sign: number): Polygon[] =>
      parts.map((part) => cut(part, [sign * a, sign * b, sign * c])).filter((part) => part.length > 0);
    // A plane that lies in the cut goes below, as a state does.
    return [...within(node.below, side(1)), ...within(node.above, a === 0 && b === 0 && c === 0 ? [] : side(-1))];
  };
  return within(tree, domain);
}

/** The cells of one block of inputs. A law that solves a program has none. */
export function cellsOfLaw(law: Law, plane: Plane, block = 0): DrawnCell[] {
  if ("regions" in law) return cellsOfRegions(law.regions, plane);
  const domain = slicesOf(domainOf(law), plane);
  if (law.kind === "boxes") return cellsOfBoxes(law.tree, plane, domain);
  if (law.kind === "clipped") return cellsOfRegions(law.blocks[block].regions, plane, domain);
  if (law.kind !== "lifting") return [];
  const { pieces } = law.blocks[block];
  const heights = pieces.map(({ q, r }) => plane.restrict(q, r));
  return heights.flatMap(([a, b, c], index) =>
    domain.flatMap((part) => {
      let polygon = part;
      for (let k = 0; k < heights.length && polygon.length > 0; k++)
        polygon = cut(polygon, [heights[k][0] - a, heights[k][1] - b, heights[k][2] - c]);
      return polygon.length > 0 ? { polygon, index, gain: pieces[index] } : [];
    }),
  );
}
