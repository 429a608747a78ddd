import type { Evaluator } from "@polylaw/controller";
import { checkWasmOptions, type WasmOptions } from "./options.js";

export { identifierOf, printC } from "./c.js";
export { printJs } from "./js.js";
export { footprintOf } from "./layout.js";
export { checkWasmOptions, type WasmOptions } from "./options.js";

export async function wasmOf(evaluator: Evaluator, options: WasmOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  checkWasmOptions(options, evaluator.precision);
  // binaryen takes a second to load.
  const { printWasm } = await import("./wasm/module.js");
  return printWasm(evaluator, options);
}
