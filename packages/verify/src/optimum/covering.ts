// Covering arguments that a law is defined at every feasible state, to its membership tolerance.
import { type Controller, prepare } from "@polylaw/controller";
import { BoxIndex, pack, rowsIn, VertexSpace, type WorkLimit } from "@polylaw/geometry/internal";
import {
  addScaled,
  type Frame,
  frameOfBox,
  type Inequalities,
  InfeasibleError,
  largest,
  range,
  toFrame,
  type Watch,
} from "@polylaw/numerics";
import type { Sequences } from "@polylaw/optimum/internal";
import { solveMpqp } from "@polylaw/parametric";
import { whyUnsolved } from "./reference.js";

/** A space of polytopes holds only so much around its frame. */
const FURTHEST = 1.5;
const MOST_REGIONS_OF_A_SEQUENCE = 20_000;

export const isNearBox = ({ centre, halfWidth }: Frame, frame: Frame): boolean =>
  largest([1, -1].flatMap((sign) => toFrame(frame, addScaled(centre, sign, halfWidth)))) < FURTHEST;

/** Whether some polytopes, which lie in a box, are within a law's domain. */
export type Covers = (sets: readonly Inequalities[], box: Frame) => boolean;

export function coveringBy(cells: Controller, workLimit: WorkLimit): Covers {
  const { partition, parameters, law } = prepare(cells);
  const { frame, tolerance } = partition;
  const space = new VertexSpace(parameters, workLimit);
  const packed = (set: Inequalities): ReturnType<typeof pack> => pack(rowsIn(set, frame), parameters + 1);
  let index: BoxIndex | undefined;
  const isCovered = (set: Inequalities): boolean => {
    index ??= new BoxIndex(law.regions.map(packed), space, tolerance / 2);
    return !space.on(packed(set), 0, () => index?.uncovered(space));
  };
  return (sets, box) => isNearBox(box, frame) && sets.every(isCovered);
}

/**
 * The states that are feasible under the first modes of a sequence hold those of all its completions. So a sequence is
 * extended only while they are not covered, and a hybrid problem is seldom solved in full. False decides nothing.
 */
export async function coversSequences(
  sequences: Sequences,
  covers: Covers,
  watch: Watch,
  sequence: readonly number[] = [],
): Promise<boolean> {
  try {
    const { feasibleSet, box } = await solveMpqp(sequences.constraints(sequence), {
      watch,
      maxRegions: MOST_REGIONS_OF_A_SEQUENCE,
    });
    if (covers([feasibleSet], frameOfBox(box.min, box.max))) return true;
  } catch (error) {
    // Under no mode at all, that is a problem with no feasible state, of which nothing is whole.
    if (error instanceof InfeasibleError) return sequence.length > 0;
    whyUnsolved(error);
  }
  const { options } = sequences;
  if (options.every((count) => count === 1) || sequence.length === options.length) return false;
  for (const mode of range(options[sequence.length]))
    if (!(await coversSequences(sequences, covers, watch, [...sequence, mode]))) return false;
  return true;
}
