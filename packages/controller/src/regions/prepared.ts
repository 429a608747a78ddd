import { lawAt, Partition } from "@polylaw/geometry";
import { dotSize, largest, largestEntry, transpose, within } from "@polylaw/numerics";
import { type Controller, checkController } from "../controller.js";
import { type InputLimits, inputLimits } from "../input-limits.js";
import { sizesOf } from "../problem/layout.js";

/** A checked controller, with what evaluation derives from it. */
export interface Prepared extends Controller {
  readonly parameters: number;
  readonly inputs: number;
  readonly partition: Partition;
  readonly limits: InputLimits;
}

const known = new WeakMap<Controller, Prepared>();

/** Controllers never change, so this is worked out once for each. */
export function prepare(given: Controller): Prepared {
  let prepared = known.get(given);
  if (!prepared) {
    const controller = checkController(given);
    const sizes = sizesOf(controller.problem);
    const partition = within("law", () => Partition.of(controller.law.regions, sizes.parameters));
    prepared = { ...controller, ...sizes, partition, limits: inputLimits(controller.problem) };
    known.set(given, prepared);
  }
  return prepared;
}

/** For each input, the most that it is at the regions' middles. An approximation's few cells say little there, so its slopes count too. */
export function inputSizesOf(controller: Controller): number[] {
  const { partition, law, limits } = prepare(controller);
  const sizes = transpose(partition.innerPoints().map((x, k) => lawAt(law.regions[k], x))).map(largest);
  if (law.regions.some(({ value }) => largestEntry([...value.P, value.q]) > 0)) return sizes;
  return sizes.map((size, i) => {
    const reach = largest(law.regions.map(({ F }) => dotSize(F[i], partition.frame.halfWidth)));
    return Math.max(size, Math.min(reach, largest([limits.min[i], limits.max[i]])));
  });
}
