import { lawAt, Partition } from "@polylaw/geometry";
import type { Answer } from "@polylaw/laws/internal";
import { dotSize, largest, largestEntry, type Matrix, TOLERANCE, transpose, within } from "@polylaw/numerics";
import { type InputBounds, inputBoundsOf, pinnedValues, sizesOf } from "@polylaw/problem/internal";
import { type Controller, checkController } from "../controller.js";
import { answererOf } from "../reduced/prepared.js";

/** A checked controller, with what evaluation derives from it. */
export interface Prepared extends Controller {
  readonly parameters: number;
  readonly inputs: number;
  readonly partition: Partition;
  readonly limits: InputBounds;
  answer(points: Matrix): Answer[];
}

const known = new WeakMap<Controller, Prepared>();

/** Controllers never change, so this is worked out once for each. */
export function prepare(given: Controller): Prepared {
  let prepared = known.get(given);
  if (!prepared) {
    const controller = checkController(given);
    const sizes = sizesOf(controller.problem);
    const partition = within("law", () => Partition.of(controller.law.regions, sizes.parameters));
    const setting = { ...controller, ...sizes, partition, limits: inputBoundsOf(controller.problem) };
    prepared = { ...setting, answer: answererOf(controller.law, setting) };
    known.set(given, prepared);
  }
  return prepared;
}

/** For each input, the most that it is at the regions' middles. An approximation's few cells say little there, so its slopes count too. A pinned input has its value. */
export function inputSizesOf(controller: Controller): number[] {
  const { partition, law, limits } = prepare(controller);
  const inner = partition.innerPoints().map((x, k) => lawAt(law.regions[k], x));
  const pinned = pinnedValues(limits);
  const isQuadratic = law.regions.some(({ value }) => largestEntry([...value.P, value.q]) > 0);
  return transpose(inner).map((values, i) => {
    if (pinned[i] !== undefined) return Math.abs(pinned[i]);
    const swings = law.regions.map(({ F }) => dotSize(F[i], partition.frame.halfWidth));
    // The centre of a lone region may be the origin, where the input is zero.
    if (isQuadratic && values.some((value, k) => Math.abs(value) > TOLERANCE.law * swings[k])) return largest(values);
    return Math.max(largest(values), Math.min(largest(swings), largest([limits.min[i], limits.max[i]])));
  });
}
