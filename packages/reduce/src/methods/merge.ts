// Region merging: joins the regions that have one gain. It is greedy, so their number need not be the least.
import { packRegions, sharePlanes } from "@polylaw/geometry";
import { counted, range } from "@polylaw/numerics";
import { type Method, type Proposal, type Task, unlessDisjoint } from "../method.js";
import type { RegionGeometry } from "../shapes/geometry.js";
import { mergedRegions } from "../shapes/merged.js";

async function propose(task: Task): Promise<Proposal> {
  const regions = await mergedRegions(task.geometry(), task.watch);
  const figures = { regions: regions.length };
  return { law: { kind: "regions", regions }, steps: "merge", contents: counted(regions.length, "region"), figures };
}

/** A region with a gain of its own keeps all its planes. */
function leastBytes(geometry: RegionGeometry): number {
  const { units, frame, origin } = geometry.law;
  const alone = geometry.groupsFor(range(units.length)).filter(({ members }) => members.length === 1);
  const regions = alone.map(({ leader }) => geometry.law.optimum.law.regions[leader]);
  const { planes } = sharePlanes(packRegions(regions, frame));
  return 8 * origin.length * geometry.classes.reduce((rows, own) => rows + new Set(own).size, planes.rows);
}

export const merge: Method = {
  options: {},
  whyNot: unlessDisjoint,
  variants: (task) => [{ leastBytes: leastBytes(task.geometry()), propose: () => propose(task) }],
};
