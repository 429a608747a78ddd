/** An exported controller, ready to run. */
export interface Law {
  /** The length of a state. */
  readonly parameters: number;
  /** The length of an input. */
  readonly inputs: number;
  /** The input at a state, both in the user's units; or null if the state is outside the domain or holds a NaN. */
  evaluate(x: ArrayLike<number>): number[] | null;
}

interface Exports extends Record<"parameters" | "inputs" | "x" | "u", WebAssembly.Global> {
  readonly memory: WebAssembly.Memory;
  /** 1 for f32, and 2 for fixed point. */
  readonly precision?: WebAssembly.Global;
  readonly scales?: WebAssembly.Global;
  evaluate(): number;
}

const EXPORTS = ["memory", "parameters", "inputs", "x", "u", "evaluate"];

/** Loads a module that Polylaw exported, from its bytes or from a `WebAssembly.Module`. */
export async function load(source: ArrayBuffer | ArrayBufferView | object): Promise<Law> {
  const module = source instanceof WebAssembly.Module ? source : await WebAssembly.compile(source as BufferSource);
  const instance = await WebAssembly.instantiate(module);
  const missing = EXPORTS.find((name) => !(name in instance.exports));
  if (missing) throw new TypeError(`this is not a Polylaw controller: it does not export ${missing}`);
  const { memory, parameters, inputs, x, u, precision, scales, evaluate } = instance.exports as unknown as Exports;
  const Reals: new (buffer: ArrayBuffer, start: number, length: number) => Int32Array | Float32Array | Float64Array =
    scales ? Int32Array : precision ? Float32Array : Float64Array;
  const state = new Reals(memory.buffer, x.value, parameters.value);
  const input = new Reals(memory.buffer, u.value, inputs.value);
  const factors = scales && new Float64Array(memory.buffer, scales.value, state.length + input.length);
  return {
    parameters: state.length,
    inputs: input.length,
    evaluate(point) {
      if (point.length !== state.length)
        throw new RangeError(`the state has ${point.length} entries, but needs ${state.length}`);
      // A missing reading must not pass for zero.
      for (let j = 0; j < state.length; j++) {
        const value = typeof point[j] === "number" ? point[j] : NaN;
        state[j] = factors ? Math.round(value * factors[j]) : value;
        if (factors && !(Math.abs(value * factors[j]) < 2 ** 31 - 1)) return null;
      }
      if (evaluate() < 0) return null;
      const result: number[] = [];
      for (let i = 0; i < input.length; i++) result.push(factors ? input[i] / factors[state.length + i] : input[i]);
      return result;
    },
  };
}
