// The evaluators of clipped laws and of liftings: the domain's test, a gain for each block, and the clipping.
import { forEach, less, local, product, set, table, when } from "../evaluator/build.js";
import type { Evaluator, Statement } from "../evaluator/description.js";
import {
  affineAt,
  BEST,
  FOUND,
  finiteTest,
  HEIGHT,
  ROW,
  Routine,
  type Scale,
  type Setting,
} from "../evaluator/parts.js";
import { domainTest, scans } from "../evaluator/sets.js";
import type { ClippedLaw, LiftedLaw } from "./laws.js";

const PIECE = local("piece", "index");

function clippedSteps({ blocks }: ClippedLaw, routine: Routine, scale: Scale): Statement[] {
  const lists = blocks.map(({ regions, separator }) => ({
    sets: [...regions, ...separator],
    firstFallback: regions.length,
  }));
  return scans("region", lists, routine.state, scale).flatMap((scan, k) => [
    ...scan,
    ...routine.applyGain(`block${k}`, lists[k].sets, blocks[k].inputs),
  ]);
}

function liftedSteps({ blocks }: LiftedLaw, routine: Routine): Statement[] {
  const { state } = routine;
  return blocks.flatMap(({ pieces, inputs }, k) => {
    const heights = table(
      `block${k}Heights`,
      "real",
      pieces.flatMap(({ q, r }) => [...q, r]),
    );
    return [
      set(FOUND, 0),
      set(BEST, -Infinity),
      ...forEach(PIECE, [0, pieces.length], pieces.length, [
        set(ROW, product(PIECE, state.length + 1)),
        set(HEIGHT, affineAt(heights, state)),
        when(less(BEST, HEIGHT), [set(BEST, HEIGHT), set(FOUND, PIECE)]),
      ]),
      ...routine.applyGain(`block${k}`, pieces, inputs),
    ];
  });
}

export function describeBlocks(law: ClippedLaw | LiftedLaw, scale: Scale, setting: Setting): Evaluator {
  const routine = new Routine(setting);
  const { state } = routine;
  const steps = [
    ...(setting.domainCheck ? domainTest(law.domain, state, scale) : [finiteTest(state)]),
    ...(law.kind === "clipped" ? clippedSteps(law, routine, scale) : liftedSteps(law, routine)),
  ];
  const clip = { min: law.min.map((low) => low ?? -Infinity), max: law.max.map((high) => high ?? Infinity) };
  return routine.around(steps, FOUND, clip);
}
