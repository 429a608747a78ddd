// Clipping-based complexity reduction (Kvasnica and Fikar). It drops the saturated regions, and the others grow while
// their clipped gains are right. The rest is covered by regions with a constant input, or told apart by a separator.

import type { ClippedBlock, GainRegion } from "@polylaw/laws/internal";
import { counted, filled, identity, LinearRegion, type Matrix, times, unit, type Vector } from "@polylaw/numerics";
import { type Method, type Proposal, type Task, unlessDisjoint, type Variant } from "../method.js";
import { cover, type Grown } from "../shapes/cover.js";
import type { Group, RegionGeometry } from "../shapes/geometry.js";
import { remainderOf, type Shape } from "../shapes/shape.js";
import { sumOf } from "../vectors.js";

type Recovery = NonNullable<Task["options"]["recover"]>;

/** A row that holds on all of the first shapes, and on none of the second. */
function planeBetween(first: readonly Shape[], second: readonly Shape[]): Vector | undefined {
  const [inside, outside] = [first, second].map((shapes) => shapes.flatMap(({ vertices }) => vertices));
  const axes = identity(inside[0].length);
  const A = [...inside, ...times(outside, -1), ...axes, ...times(axes, -1)];
  const b = [...filled(inside.length + outside.length), ...filled(2 * axes.length, 1)];
  const frame = { centre: filled(axes.length), halfWidth: filled(axes.length, 1) };
  const planes = new LinearRegion({ A, b }, axes.length, frame);
  return planes.kind === "solid" ? unit(planes.inside) : undefined;
}

/** Each constant is parted from those after it: by one plane if that can be, and else by a few polyhedra. */
function separatorOf(geometry: RegionGeometry, groups: readonly Group[], inputs: Vector): GainRegion[] {
  return groups.flatMap(({ members, leader }, k) => {
    const later = groups.slice(k + 1).flatMap((group) => group.members);
    const plane = later.length > 0 ? planeBetween(members, later) : undefined;
    const obstacles = later.length > 0 ? [...later, ...geometry.holes] : [];
    const sets: Matrix[] = plane
      ? [[plane]]
      : cover(geometry.law, { members, obstacles, bounds: geometry.hull }).map(({ cuts }) => cuts);
    return sets.map((rows) => geometry.regionOf(rows, leader, inputs));
  });
}

/** The unsaturated regions once they have grown, and the saturated ones that they do not cover. */
interface Growth {
  readonly shapes: readonly Shape[];
  readonly regions: readonly GainRegion[];
  readonly left: readonly Group[];
}

function grow(
  geometry: RegionGeometry,
  { members, leader }: Group,
  inputs: Vector,
  done: readonly Shape[] = [],
): Grown[] {
  // A region that grew across a hole in the domain could touch another law on its far side.
  const obstacles = [...geometry.conflictsWith(leader, inputs), ...geometry.holes];
  return cover(geometry.law, { members, obstacles, bounds: geometry.hull, done });
}

async function growthOf(task: Task, inputs: Vector): Promise<Growth> {
  const geometry = task.geometry();
  const all = geometry.groupsFor(inputs);
  const free = all.some(({ isSaturated }) => !isSaturated) ? all.filter(({ isSaturated }) => !isSaturated) : all;
  const [shapes, regions]: [Shape[], GainRegion[]] = [[], []];
  for (const [done, group] of free.entries()) {
    for (const grown of grow(geometry, group, inputs)) {
      shapes.push(grown);
      regions.push(geometry.regionOf(grown.cuts, group.leader, inputs));
    }
    await task.watch.pause({ stage: "regions grown", done, total: free.length });
  }
  const left = all
    .filter((group) => !free.includes(group))
    .map((group) => ({
      ...group,
      members: group.members.filter((member) => remainderOf(geometry.law, member, shapes)),
    }))
    .filter(({ members }) => members.length > 0);
  return { shapes, regions, left };
}

function blockOf(
  geometry: RegionGeometry,
  { shapes, regions, left }: Growth,
  inputs: Vector,
  recovery: Recovery,
): ClippedBlock {
  if (recovery === "separator") return { regions, separator: separatorOf(geometry, left, inputs) };
  const constants = left.flatMap((group) =>
    grow(geometry, group, inputs, shapes).map(({ cuts }) => geometry.regionOf(cuts, group.leader, inputs)),
  );
  return { regions: [...regions, ...constants], separator: [] };
}

function variantsFor(task: Task, blocking: readonly Vector[]): Variant[] {
  const geometry = task.geometry();
  const recoveries: Recovery[] = task.options.recover ? [task.options.recover] : ["separator", "clipping"];
  const growths: Growth[] = [];
  const propose = async (recovery: Recovery): Promise<Proposal> => {
    for (const inputs of blocking.slice(growths.length)) growths.push(await growthOf(task, inputs));
    const blocks = blocking.map((inputs, k) => ({ inputs, ...blockOf(geometry, growths[k], inputs, recovery) }));
    const regions = sumOf(blocks, (block) => block.regions.length);
    const separators = sumOf(blocks, (block) => block.separator.length);
    return {
      law: { kind: "clipped", ...geometry.surroundings, blocks },
      steps: `merge + clip${separators > 0 ? " + separator" : ""}`,
      contents: `${counted(regions, "region")}${separators > 0 ? `, and a separator of ${counted(separators, "part")}` : ""}`,
      figures: { regions, separators },
    };
  };
  return recoveries.map((recovery) => ({ leastBytes: geometry.gainBytes(blocking), propose: () => propose(recovery) }));
}

export const clip: Method = {
  options: { recover: ["clipping", "separator"] },
  whyNot: unlessDisjoint,
  variants(task) {
    const { sides, blockings } = task.geometry();
    if (sides.every((own) => own.every((side) => side === 0))) return "no input is saturated in any region";
    return blockings.flatMap((blocking) => variantsFor(task, blocking));
  },
};
