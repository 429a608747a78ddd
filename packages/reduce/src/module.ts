import { printWasm } from "@polylaw/codegen";
import { type AnyController, describeEvaluator } from "@polylaw/controller";
import type { Evaluator, Precision } from "@polylaw/laws";

export interface Running extends Record<"x" | "u", Float32Array | Float64Array> {
  evaluate(): number;
}

/** A controller's own module, in floating point, ready to run. */
export async function moduleOf(controller: AnyController, precision: Precision): Promise<Running> {
  return running(await describeEvaluator(controller, { precision }));
}

export async function running(evaluator: Evaluator): Promise<Running> {
  const { precision } = evaluator;
  const { exports } = (await WebAssembly.instantiate(printWasm(evaluator))).instance;
  const { buffer } = exports.memory as WebAssembly.Memory;
  const [x, u] = [evaluator.x, evaluator.u].map(({ name, length }) => {
    const start = (exports[name] as WebAssembly.Global).value;
    return precision === "f64" ? new Float64Array(buffer, start, length) : new Float32Array(buffer, start, length);
  });
  return { x, u, evaluate: exports.evaluate as () => number };
}
