export type Reals = Int32Array | Float32Array | Float64Array;

/** What every module exports. */
export interface Exports extends Record<"parameters" | "inputs" | "x" | "u", WebAssembly.Global> {
  readonly memory: WebAssembly.Memory;
  /** 1 for f32, and 2 for fixed point. */
  readonly precision?: WebAssembly.Global;
  readonly scales?: WebAssembly.Global;
  evaluate(): number;
}

export function viewOf({ memory, scales, precision }: Exports, start: WebAssembly.Global, length: number): Reals {
  const Entries: new (buffer: ArrayBuffer, start: number, length: number) => Reals = scales
    ? Int32Array
    : precision
      ? Float32Array
      : Float64Array;
  return new Entries(memory.buffer, start.value, length);
}
