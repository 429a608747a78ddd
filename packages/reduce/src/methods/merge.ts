// Joins the regions that have one gain.
import { counted, range } from "@polylaw/numerics";
import { type Method, type Proposal, type Task, unlessDisjoint } from "../method.js";
import { mergedParts } from "../shapes/merged.js";

async function propose(task: Task): Promise<Proposal[]> {
  const layout = task.layout();
  const inputs = range(layout.law.units.length);
  const groups = layout.groupsFor(inputs);
  const regions = [];
  for (const [done, group] of groups.entries()) {
    for (const { rows } of mergedParts(layout, group)) regions.push(layout.regionOf(rows, group.leader, inputs));
    await task.watch.pause({ stage: "gains merged", done, total: groups.length });
  }
  const figures = { regions: regions.length };
  return [{ law: { kind: "regions", regions }, steps: "merge", contents: counted(regions.length, "region"), figures }];
}

export const merge: Method = {
  isExplicit: true,
  options: {},
  whyNot: unlessDisjoint,
  variants: (task) => [{ propose: () => propose(task) }],
};
