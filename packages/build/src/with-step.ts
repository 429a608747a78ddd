// Chooses a form whose module has the whole controller. A budget is then of that module, and of a whole `step`.
import { printWasm } from "@polylaw/codegen";
import { type Device, describeDevice } from "@polylaw/device/internal";
import { isSolved, worstOperations } from "@polylaw/laws/internal";
import { InfeasibleError, Watch } from "@polylaw/numerics";
import { type BudgetFlags, budgetOf, type ReduceOptions, type Selection } from "@polylaw/reduce/internal";

export async function selectWithStep<Options extends BudgetFlags & Pick<ReduceOptions, "domainCheck" | "maxSeconds">>(
  select: (options: Options) => Promise<Selection>,
  options: Options,
): Promise<Selection & { device: Device; wasm: Uint8Array<ArrayBuffer> }> {
  const most = budgetOf(options);
  const ofLaw = { budget: options.budget, operations: options.operations };
  let selection = await select(options);
  // The budget of the law alone falls at each turn.
  for (;;) {
    const { controller, evaluator, wasm: alone, operations, exact } = selection.form;
    const device = await describeDevice(controller, evaluator, options);
    const wasm = printWasm(evaluator, {}, device.whole);
    const whole = worstOperations(device.whole.entries.step);
    const isLarge = wasm.length > most.bytes;
    if (!isLarge && whole <= most.operations) return { ...selection, device, wasm };
    const added = wasm.length - alone.length;
    const excess = isLarge
      ? `step adds ${added} bytes to a law of ${alone.length}, which passes the budget of ${most.bytes}`
      : `step adds ${whole - operations} operations to a law of ${operations}, which passes the budget of ${most.operations}`;
    // What step adds depends on the kind of law, so each exact form gets its turn. An approximation is fitted to the rest.
    const [own, rest] = isLarge
      ? [alone.length, most.bytes - added]
      : [operations, Math.floor((operations * most.operations) / whole)];
    const left = exact || isSolved(controller.law) ? own - 1 : rest;
    if (left < 1) throw new InfeasibleError(excess);
    ofLaw[isLarge ? "budget" : "operations"] = left;
    try {
      selection = await select(Object.assign(Watch.shared(options), ofLaw));
    } catch (error) {
      throw error instanceof InfeasibleError ? new InfeasibleError(`${excess}, and ${error.message}`) : error;
    }
  }
}
