// A table of regions that overlap, as those of a hybrid plant under a quadratic cost do.

import { lawAt, quadraticAt, type Region } from "@polylaw/geometry";
import { checkValued } from "../checks.js";
import type { LawKind } from "../kind.js";
import { describeRegions } from "../regions/evaluator.js";
import { tableBlocks } from "../regions/index.js";
import { tableAbout } from "../shift.js";

/** Regions that may overlap. Of those that hold a state, the one whose value is least applies. */
export interface CandidateLaw {
  readonly kind: "candidates";
  readonly regions: readonly Region[];
}

export const candidates: LawKind<CandidateLaw> = {
  isExact: false,
  cover: "cheapest",
  words: { cell: ["candidate region"], rule: "Where they overlap, the cheapest applies." },
  check: (law, shape) => checkValued("law.regions", law.regions, shape),
  about: tableAbout,
  domain: (law) => law.regions,
  blocks: tableBlocks,
  describe: ({ regions }, setting, options) =>
    describeRegions(
      { regions, costs: regions.map(({ value }) => value), partition: setting.partition },
      setting,
      options,
    ),
  answerer:
    ({ regions }, { partition }) =>
    (points) =>
      points.map((point) => {
        const costOf = (region: number): number => (region < 0 ? Infinity : quadraticAt(regions[region].value, point));
        const region = partition.holders(point).reduce((best, own) => (costOf(own) < costOf(best) ? own : best), -1);
        return region < 0 ? null : { u: lawAt(regions[region], point), region };
      }),
};
