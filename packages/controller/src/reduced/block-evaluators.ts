// The evaluators of clipped laws and of liftings: the domain's test, a gain for each block, and the clipping.

import type { Matrix, Vector } from "@polylaw/numerics";
import type { Arithmetic } from "../evaluator/arithmetic.js";
import { forEach, less, local, product, set, table, when } from "../evaluator/build.js";
import type { Evaluator, Statement } from "../evaluator/description.js";
import { BEST, FOUND, HEIGHT, ROW, Routine, type Setting } from "../evaluator/parts.js";
import { domainTest, scans } from "../evaluator/sets.js";
import { type ClippedLaw, clipOf, type LiftedLaw, type LiftedPiece } from "./laws.js";

const PIECE = local("piece", "index");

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

/** The pieces' heights as they are stored, and the most by which each comes out wrong. */
export function heightsOf(pieces: readonly LiftedPiece[], numbers: Arithmetic): { rows: Matrix; errors: Vector } {
  const rows = pieces.map(({ q, r }) => [...q, r]);
  const unit = numbers.unitOf(rows, "a height");
  return { rows: rows.map((row) => numbers.stored(row, unit)), errors: rows.map((row) => numbers.errorOf(row, unit)) };
}

function liftedSteps({ blocks }: LiftedLaw, routine: Routine): Statement[] {
  const { state, numbers } = routine;
  return blocks.flatMap(({ pieces, inputs }, k) => {
    const heights = table(`block${k}Heights`, "real", heightsOf(pieces, numbers).rows.flat());
    return [
      set(FOUND, 0),
      set(BEST, -numbers.huge),
      ...forEach(PIECE, [0, pieces.length], pieces.length, [
        set(ROW, product(PIECE, state.length + 1)),
        set(HEIGHT, routine.affineAt(heights)),
        when(less(BEST, HEIGHT), [set(BEST, HEIGHT), set(FOUND, PIECE)]),
      ]),
      ...routine.applyGain(`block${k}`, pieces, inputs),
    ];
  });
}

export function describeBlocks(law: ClippedLaw | LiftedLaw, setting: Setting): Evaluator {
  const routine = new Routine(setting);
  const steps = [
    ...(setting.domainCheck ? domainTest(law.domain, routine) : routine.guard()),
    ...(law.kind === "clipped" ? clippedSteps(law, routine) : liftedSteps(law, routine)),
  ];
  return routine.around(steps, FOUND, clipOf(law, setting.limits));
}
