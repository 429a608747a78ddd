// The unsaturated regions alone, searched in turn, with their inputs clipped (Kvasnica and Fikar).

import { type BlockLaw, checkBlocks, describeBlocks } from "../block-law.js";
import { checkRegions } from "../checks.js";
import type { Evaluator, Statement } from "../evaluator/description.js";
import type { Routine, Setting } from "../evaluator/parts.js";
import { interpreted } from "../evaluator/run.js";
import { scans } from "../evaluator/sets.js";
import type { GainRegion } from "../gain.js";
import type { LawKind } from "../kind.js";
import { blocksAbout, regionAbout } from "../shift.js";

export interface ClippedBlock {
  /** They may overlap, and reach past the domain. Any that holds the state applies. */
  readonly regions: readonly GainRegion[];
  /** Where no region holds the state, the first of these that does applies. */
  readonly separator: readonly GainRegion[];
}

export interface ClippedLaw extends BlockLaw<ClippedBlock> {
  readonly kind: "clipped";
}

function clippedSteps({ blocks }: ClippedLaw, routine: Routine): Statement[] {
  const lists = blocks.map(({ regions, separator }) => ({
    sets: [...regions, ...separator],
    firstFallback: regions.length,
  }));
  return scans("region", lists, routine).flatMap((scan, k) => [
    ...scan,
    ...routine.applyGain(`block${k}`, lists[k].sets, blocks[k].inputs),
  ]);
}

const describe = (law: ClippedLaw, setting: Setting): Evaluator =>
  describeBlocks(law, setting, (routine) => clippedSteps(law, routine));

export const clipped: LawKind<ClippedLaw> = {
  isExact: true,
  words: { cell: ["region"], rule: "They may overlap, and their inputs are clipped." },
  check: (law, shape) =>
    checkBlocks(law, shape, (field, { regions, separator }, inputs) => {
      checkRegions(`${field}.regions`, regions, shape.parameters, inputs);
      if (separator?.length !== 0 || !Array.isArray(separator))
        checkRegions(`${field}.separator`, separator, shape.parameters, inputs);
    }),
  domain: (law) => law.domain,
  blocks: (law) =>
    law.blocks.map((block) => ({
      inputs: block.inputs,
      separator: block.separator,
      gains: [...block.regions, ...block.separator],
      regions: () => block.regions,
    })),
  about: (law, point) => ({
    ...law,
    ...blocksAbout<ClippedBlock>(law, point, ({ regions, separator }, own) => ({
      regions: regions.map((region) => regionAbout(region, own)),
      separator: separator.map((region) => regionAbout(region, own)),
    })),
  }),
  describe,
  answerer: (law, setting) => interpreted(describe(law, setting)),
  clip: (law) => law,
  backdrop: (law) => [{ sets: law.domain, name: "at a bound" }],
};
