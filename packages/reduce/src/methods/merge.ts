// Joins the regions that have one gain.
import { packRegions, sharePlanes } from "@polylaw/geometry";
import { counted, range } from "@polylaw/numerics/internal";
import { type Method, type Proposal, type Task, unlessDisjoint } from "../method.js";
import type { Layout } from "../shapes/layout.js";
import { mergedRegions } from "../shapes/merged.js";

async function propose(task: Task): Promise<Proposal> {
  const regions = await mergedRegions(task.layout(), task.watch);
  const figures = { regions: regions.length };
  return { law: { kind: "regions", regions }, steps: "merge", contents: counted(regions.length, "region"), figures };
}

/** A region with a gain of its own keeps all its planes. */
function leastBytes(layout: Layout): number {
  const { units, frame, origin } = layout.law;
  const alone = layout.groupsFor(range(units.length)).filter(({ members }) => members.length === 1);
  const { planes } = sharePlanes(
    packRegions(
      alone.map(({ leader }) => layout.law.optimum.law.regions[leader]),
      frame,
    ),
  );
  return 8 * origin.length * layout.classes.reduce((rows, own) => rows + new Set(own).size, planes.rows);
}

export const merge: Method = {
  options: {},
  whyNot: unlessDisjoint,
  variants: (task) => [{ leastBytes: leastBytes(task.layout()), propose: () => propose(task) }],
};
