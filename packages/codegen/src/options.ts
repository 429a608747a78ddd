import type { Precision } from "@polylaw/laws";
import { InputError } from "@polylaw/numerics";

const MAX_BATCH = 100_000;

export interface WasmOptions {
  /** Takes a row's products together, with instructions that are not in WebAssembly 1.0. */
  readonly simd?: boolean;
  /** Adds buffers for this many states, and an entry point that takes them all. */
  readonly batch?: number;
}

export function checkWasmOptions({ simd, batch }: WasmOptions, precision: Precision): void {
  if (simd && precision === "fixed") throw new InputError("simd", "is only for f64 and f32");
  if (batch !== undefined && !(Number.isInteger(batch) && batch >= 1 && batch <= MAX_BATCH))
    throw new InputError("batch", `must be a whole number from 1 to ${MAX_BATCH}, not ${batch}`);
}
