import { describeEvaluator } from "@polylaw/controller";
import { layoutOf } from "@polylaw/problem/internal";
import { analyse, describeDevice, localGainOf, simulateDevice } from "../src/internal.js";
import { explicit } from "./support.js";

export const wide = { constraints: { u: { min: -50, max: 50 } }, domain: { min: -10, max: 10 } };

/** The analysis about the origin, and a way to run the same controller. */
export async function loopOf(problem) {
  const controller = await explicit(problem);
  const device = await describeDevice(controller, await describeEvaluator(controller, {}), {});
  const rest = new Array(layoutOf(controller.problem).length).fill(0);
  const F = localGainOf(
    controller,
    rest,
    rest.map(() => 1),
  );
  const run = (options) => simulateDevice(controller.problem, device, options);
  return { F, run, ...(F && analyse(device.linearLoop(F))) };
}
