import { type Controller, describeEvaluator } from "@polylaw/controller";
import type { JobOptions } from "@polylaw/numerics";

/** The controller as a WebAssembly 1.0 module with no imports, in double precision. */
export async function toWasm(controller: Controller, options?: JobOptions): Promise<Uint8Array<ArrayBuffer>> {
  const evaluator = await describeEvaluator(controller, options);
  // binaryen takes a second to load.
  const { printWasm } = await import("./wasm.js");
  return printWasm(evaluator);
}
