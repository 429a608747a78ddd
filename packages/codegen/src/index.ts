import { type AnyController, describeEvaluator, type Evaluator, type ExportOptions } from "@polylaw/controller";

export async function wasmOf(evaluator: Evaluator): Promise<Uint8Array<ArrayBuffer>> {
  // binaryen takes a second to load.
  const { printWasm } = await import("./wasm.js");
  return printWasm(evaluator);
}

/** The controller's law as a WebAssembly 1.0 module with no imports, in double precision. */
export async function toWasm(controller: AnyController, options?: ExportOptions): Promise<Uint8Array<ArrayBuffer>> {
  return wasmOf(await describeEvaluator(controller, options));
}
