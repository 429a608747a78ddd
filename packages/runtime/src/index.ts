import { type Exports, viewOf } from "./exports.js";
import { type StepExports, type Stepper, stepperOf } from "./stepper.js";

export type { Stepper };

/** An exported controller, ready to run. */
export interface Law extends Partial<Stepper> {
  /** The length of a state. */
  readonly parameters: number;
  /** The length of an input. */
  readonly inputs: number;
  /** The input at a state, both in the user's units; or null if the state is outside the domain or holds a NaN. */
  evaluate(x: ArrayLike<number>): number[] | null;
}

const EXPORTS = ["memory", "parameters", "inputs", "x", "u", "evaluate"];

/** Loads a module that Polylaw exported, from its bytes or from a `WebAssembly.Module`. */
export async function load(source: ArrayBuffer | ArrayBufferView | object): Promise<Law> {
  const module = source instanceof WebAssembly.Module ? source : await WebAssembly.compile(source as BufferSource);
  const instance = await WebAssembly.instantiate(module);
  const missing = EXPORTS.find((name) => !(name in instance.exports));
  if (missing) throw new TypeError(`this is not a Polylaw controller: it does not export ${missing}`);
  const exports = instance.exports as unknown as Exports & StepExports;
  const { memory, parameters, inputs, x, u, scales, evaluate } = exports;
  const [state, input] = [viewOf(exports, x, parameters.value), viewOf(exports, u, inputs.value)];
  const factors = scales && new Float64Array(memory.buffer, scales.value, state.length + input.length);
  return {
    ...("step" in instance.exports && stepperOf(exports)),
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
