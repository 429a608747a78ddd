// Regions with one gain, in few convex parts that do not overlap.

import { Cell, flipBound, pack } from "@polylaw/geometry/internal";
import type { GainRegion } from "@polylaw/laws/internal";
import { range, type Watch } from "@polylaw/numerics";
import { cover } from "./cover.js";
import type { Group, RegionGeometry } from "./geometry.js";
import { type Shape, shapeOf } from "./shape.js";

/** Joining pairs takes time in the square of their number. */
const MOST_TO_PAIR = 40;

function paired({ law }: RegionGeometry, shapes: readonly Shape[]): readonly Shape[] {
  if (shapes.length < 2 || shapes.length > MOST_TO_PAIR) return shapes;
  law.space.charge(3000 * shapes.length ** 2);
  const cells = shapes.map(({ rows }) => Cell.from(rows.map(flipBound)));
  const fewer = cells.includes(null) ? shapes : Cell.merge(cells as Cell[]);
  return fewer.length < shapes.length
    ? (fewer as Cell[]).flatMap(({ rows }) => shapeOf(law, rows.map(flipBound)) ?? [])
    : shapes;
}

function merged(geometry: RegionGeometry, { members }: Group): readonly Shape[] {
  const { law, regions, hull, holes } = geometry;
  const { space, atlas } = law;
  const bounds = [...geometry.envelopeOf(members), ...hull];
  const near = new Set(space.within(pack(bounds), space.whole, 0, () => atlas.near(space.extent())));
  for (const { region } of members) near.delete(region);
  const obstacles = [...regions.filter(({ region }) => near.has(region)), ...holes];
  const sets = cover(law, { members, obstacles, bounds, isDisjoint: true, most: members.length });
  const grown = sets.length < members.length ? paired(geometry, sets) : members;
  const joined = grown.length > 2 ? paired(geometry, members) : members;
  return grown.length < joined.length ? grown : joined;
}

const known = new WeakMap<Group, readonly Shape[]>();

export function mergedParts(geometry: RegionGeometry, group: Group): readonly Shape[] {
  const parts = known.get(group) ?? (group.members.length === 1 ? group.members : merged(geometry, group));
  known.set(group, parts);
  return parts;
}

export async function mergedRegions(geometry: RegionGeometry, watch: Watch): Promise<GainRegion[]> {
  const inputs = range(geometry.law.units.length);
  const groups = geometry.groupsFor(inputs);
  const regions: GainRegion[] = [];
  for (const [done, group] of groups.entries()) {
    for (const { rows } of mergedParts(geometry, group)) regions.push(geometry.regionOf(rows, group.leader, inputs));
    await watch.pause({ stage: "gains merged", done, total: groups.length });
  }
  return regions;
}
