import { type Exports, type Reals, viewOf } from "./exports.js";

/** The whole controller, which a module has if it was exported with `--step`. All values are in the user's units. */
export interface Stepper {
  /** How many there are: the sensors, then any references, measured disturbances and variable bounds. */
  readonly signals: number;
  /** Puts the controller at rest at its operating point, where it starts out. */
  reset(): void;
  /** One sample. `status` is 0 if the law gave the input, 1 if the fallback did, and -1 if a signal is not finite. */
  step(signals: ArrayLike<number>): { u: number[]; status: number };
  /** Takes over a plant that is steady at these signals and this input. False, with no effect, if one is not finite. */
  bumplessStart(signals: ArrayLike<number>, u: ArrayLike<number>): boolean;
  /** After a step, says what was applied in place of its input. False, with no effect, if that is not finite. */
  inputApplied(u: ArrayLike<number>): boolean;
  /** What the last step acted on: the state, and then any offset. It is empty without an observer. */
  estimate(): number[];
  /** After `reset` or `bumplessStart`, gives the observer another first estimate. */
  setEstimate(estimate: ArrayLike<number>): void;
}

export interface StepExports
  extends Record<"signals" | "s" | "estimates" | "estimate", WebAssembly.Global>,
    Record<"step" | "bumpless_start" | "input_applied", () => number> {
  /** Present if the law's u is longer. */
  readonly step_inputs?: WebAssembly.Global;
  reset(): void;
}

/** A buffer of the module, in the user's units. */
interface Port {
  read(): number[];
  write(values: ArrayLike<number>): void;
}

const MOST_COUNT = 2 ** 31 - 1;

/** In fixed point a value that does not fit saturates, and the least integer stands for one that is not finite. */
function portOf(name: string, entries: Reals, scales?: Float64Array): Port {
  return {
    read: () => Array.from(entries, (entry, j) => (scales ? entry / scales[j] : entry)),
    write(values) {
      if (values.length !== entries.length)
        throw new RangeError(`${name} has ${values.length} entries, but needs ${entries.length}`);
      for (let j = 0; j < entries.length; j++) {
        const value = typeof values[j] === "number" ? values[j] : NaN;
        if (!scales) entries[j] = value;
        else if (!Number.isFinite(value)) entries[j] = -MOST_COUNT - 1;
        else entries[j] = Math.min(Math.max(Math.round(value * scales[j]), -MOST_COUNT), MOST_COUNT);
      }
    },
  };
}

export function stepperOf(module: Exports & StepExports): Stepper {
  const { memory, scales, parameters, inputs, signals, estimates } = module;
  /** The scales of x, u, the signals and the estimate follow one another. */
  const port = (name: string, start: WebAssembly.Global, length: number, skip: number): Port =>
    portOf(
      name,
      viewOf(module, start, length),
      scales && new Float64Array(memory.buffer, scales.value + 8 * skip, length),
    );
  const u = port("the input", module.u, (module.step_inputs ?? inputs).value, parameters.value);
  const s = port("the list of signals", module.s, signals.value, parameters.value + inputs.value);
  const estimate = port(
    "the estimate",
    module.estimate,
    estimates.value,
    parameters.value + inputs.value + signals.value,
  );
  return {
    signals: signals.value,
    reset: () => module.reset(),
    step(values) {
      s.write(values);
      const status = module.step();
      return { u: u.read(), status };
    },
    bumplessStart(values, input) {
      s.write(values);
      u.write(input);
      return module.bumpless_start() === 0;
    },
    inputApplied(input) {
      u.write(input);
      return module.input_applied() === 0;
    },
    estimate: estimate.read,
    setEstimate(values) {
      if (!Array.from(values).every(Number.isFinite)) throw new RangeError("the estimate must be finite");
      estimate.write(values);
    },
  };
}
