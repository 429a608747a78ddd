import { Partition } from "@polylaw/geometry";
import { within } from "@polylaw/numerics";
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
    const partition = within("law", () => new Partition(controller.law.regions, sizes.parameters));
    prepared = { ...controller, ...sizes, partition, limits: inputLimits(controller.problem) };
    known.set(given, prepared);
  }
  return prepared;
}
