// Which pieces speak for the states of each cell.

import { type BoxIndex, worstExcess } from "@polylaw/geometry/internal";
import { PROOF_TOLERANCE, range, type Vector } from "@polylaw/numerics/internal";
import type { NormalisedLoop } from "./normalised-loop.js";

const { touching } = PROOF_TOLERANCE;

/** The states of a cell that lie in a piece. */
export interface Step {
  readonly cell: number;
  readonly piece: number;
  readonly middle: Vector;
}

/** How much a piece is wanted for a cell, at a point of both: first if it was made for the cell, and then by its V. */
export type Preference = (step: Step) => readonly [isOwn: boolean, value: number];

/**
 * Steps that hold every state that is in the cell and in some piece. V is the largest of the pieces at a state, so any
 * of them bounds it from below, and one is enough. `isWhole` says that they hold all of the cell.
 */
export function stepsOf(
  { plain, cells, reach }: NormalisedLoop,
  cell: number,
  pieces: BoxIndex,
  preference: Preference,
): { steps: Step[]; isWhole: boolean } {
  const { whole } = plain;
  const found = plain.within(cells[cell], whole, 0, () => {
    const { middle } = plain.extent();
    const ranked = (steps: Step[]): Step[] => {
      const ranks = steps.map((step) => {
        const [isOwn, value] = preference(step);
        const isSolid = worstExcess(pieces.sets[step.piece].rows, step.middle) < -reach;
        return { rank: 2 * Number(isOwn) + Number(isSolid), value };
      });
      return range(steps.length)
        .sort((a, b) => ranks[b].rank - ranks[a].rank || ranks[b].value - ranks[a].value || 0)
        .map((k) => steps[k]);
    };
    const atMiddle = pieces.holders(middle, touching);
    const [best] = ranked(atMiddle.map((piece) => ({ cell, piece, middle })));
    if (best && plain.broken(pieces.sets[best.piece], whole, touching).length === 0)
      return { steps: [best], isWhole: true };

    const meeting = Array.from(pieces.meeting(plain, whole, 2 * touching)).flatMap(
      (piece) =>
        plain.within(pieces.sets[piece], whole, touching, () => ({ cell, piece, middle: plain.extent().middle })) ?? [],
    );
    const [steps, among]: [Step[], number[]] = [[], []];
    for (const step of ranked(meeting)) {
      if (!plain.within(pieces.sets[step.piece], whole, touching, () => pieces.uncovered(plain, whole, { among })))
        continue;
      steps.push(step);
      among.push(step.piece);
    }
    return { steps, isWhole: !pieces.uncovered(plain, whole, { among }) };
  });
  return found ?? { steps: [], isWhole: true };
}
