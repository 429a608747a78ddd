// A table of regions, under a search tree.

import { lawAt } from "@polylaw/geometry";
import { range } from "@polylaw/numerics";
import { checkRegions } from "../checks.js";
import type { GainRegion } from "../gain.js";
import type { Answer, Block, LawKind } from "../kind.js";
import { tableAbout } from "../shift.js";
import { describeRegions } from "./evaluator.js";

/** Regions that do not overlap, and have no cost of their own. */
export interface MergedLaw {
  readonly kind: "regions";
  readonly regions: readonly GainRegion[];
}

export const tableBlocks = ({ regions }: Omit<MergedLaw, "kind">, inputs: number): Block[] => [
  { inputs: range(inputs), gains: regions, regions: () => regions },
];

export const regions: LawKind<MergedLaw> = {
  cover: "partition",
  words: { cell: ["region"], rule: "Each has its own affine gain." },
  check: (law, { parameters, inputs }) => checkRegions("law.regions", law.regions, parameters, inputs),
  about: tableAbout,
  domain: (law) => law.regions,
  blocks: tableBlocks,
  describe: (law, setting, options) =>
    describeRegions({ regions: law.regions, partition: setting.partition }, setting, options),
  answerer:
    (law, { partition }) =>
    (points) =>
      Array.from(
        partition.locate(points),
        (region, k): Answer => (region < 0 ? null : { u: lawAt(law.regions[region], points[k]), region }),
      ),
};
