// A convex lifting, whose highest piece names the gain (Nguyen, Gulan, Olaru and Rodriguez-Ayerbe).

import { checkVector, dot, InputError, type Matrix, type Vector } from "@polylaw/numerics";
import { type BlockLaw, checkBlocks, describeBlocks } from "../block-law.js";
import { checkGain, checkGroup, checkList } from "../checks.js";
import type { Arithmetic } from "../evaluator/arithmetic.js";
import { forEach, less, local, product, set, table, when } from "../evaluator/build.js";
import type { Evaluator, Statement } from "../evaluator/description.js";
import { BEST, FOUND, HEIGHT, ROW, type Routine, type Setting } from "../evaluator/parts.js";
import { interpreted } from "../evaluator/run.js";
import type { LiftedPiece } from "../gain.js";
import type { LawKind } from "../kind.js";
import { blocksAbout, gainAbout } from "../shift.js";

const PIECE = local("piece", "index");

export interface LiftedLaw extends BlockLaw<{ readonly pieces: readonly LiftedPiece[] }> {
  readonly kind: "lifting";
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

const describe = (law: LiftedLaw, setting: Setting): Evaluator =>
  describeBlocks(law, setting, (routine) => liftedSteps(law, routine));

export const lifting: LawKind<LiftedLaw> = {
  isExact: true,
  words: { cell: ["piece"], rule: "Each is where it is the lifting's highest." },
  check: (law, shape) =>
    checkBlocks(law, shape, (block, { pieces }, inputs) =>
      checkList(`${block}.pieces`, pieces, "pieces", (field, piece) => {
        checkGroup(field, piece);
        checkGain(field, piece, shape.parameters, inputs);
        checkVector(`${field}.q`, piece.q, shape.parameters);
        if (!Number.isFinite(piece.r)) throw new InputError(`${field}.r`, "must be a finite number");
      }),
    ),
  domain: (law) => law.domain,
  blocks: (law) => law.blocks.map(({ inputs, pieces }) => ({ inputs, gains: pieces, pieces })),
  about: (law, point) => ({
    ...law,
    ...blocksAbout<{ readonly pieces: readonly LiftedPiece[] }>(law, point, ({ pieces }, own) => ({
      pieces: pieces.map((piece) => ({ ...gainAbout(piece, own), r: piece.r + dot(piece.q, own.parameter) })),
    })),
  }),
  describe,
  answerer: (law, setting) => interpreted(describe(law, setting)),
  clip: (law) => law,
};
