// Chooses a form whose module has the whole controller. Under a budget, its bytes count too.
import { printWasm } from "@polylaw/codegen";
import { type Device, describeDevice } from "@polylaw/device/internal";
import { isSolved } from "@polylaw/laws/internal";
import { InfeasibleError, Watch } from "@polylaw/numerics";
import { bytesOf, type ReduceOptions, type Selection } from "@polylaw/reduce/internal";

export async function selectWithStep<Options extends Pick<ReduceOptions, "budget" | "domainCheck" | "maxSeconds">>(
  select: (options: Options) => Promise<Selection>,
  options: Options,
): Promise<Selection & { device: Device; wasm: Uint8Array<ArrayBuffer> }> {
  const most = options.budget === undefined ? Infinity : bytesOf(options.budget);
  let selection = await select(options);
  // The budget of the law alone falls at each turn.
  for (;;) {
    const { controller, evaluator, wasm: alone } = selection.form;
    const device = await describeDevice(controller, evaluator, options);
    const wasm = printWasm(evaluator, {}, device.whole);
    if (wasm.length <= most) return { ...selection, device, wasm };
    const added = wasm.length - alone.length;
    // A solver's fallback is about as large as its law, and that of a table is not.
    const budget = isSolved(controller.law) ? alone.length - 1 : most - added;
    const tooLarge = `step adds ${added} bytes to a law of ${alone.length}, which passes the budget of ${most}`;
    if (budget < 1) throw new InfeasibleError(tooLarge);
    try {
      selection = await select(Object.assign(Watch.shared(options), { budget }));
    } catch (error) {
      throw error instanceof InfeasibleError ? new InfeasibleError(`${tooLarge}, and ${error.message}`) : error;
    }
  }
}
