// A whole controller's own module, running.
import { printWasm } from "@polylaw/codegen/internal";
import type { WholeController } from "@polylaw/laws/internal";
import { type Law, load } from "@polylaw/runtime/internal";

export type Running = Required<Law>;

const printed = new WeakMap<WholeController, Uint8Array<ArrayBuffer>>();

/** Each call gives a new instance, and prints the module only once. */
export function running(whole: WholeController): Promise<Running> {
  const wasm = printed.get(whole) ?? printWasm(whole.evaluator, {}, whole);
  printed.set(whole, wasm);
  return load(wasm) as Promise<Running>;
}
