// The entry points of a whole controller in JavaScript, and their types.
import type { WholeController } from "@polylaw/laws/internal";

const ENTRY_NAMES = "reset, step, bumplessStart, inputApplied, estimate";

/** `inner` declares the state, and the procedures that use it. */
export function stepSource({ evaluator, channels, entries }: WholeController, inner: string): string {
  const stored =
    evaluator.precision === "fixed"
      ? "Number.isFinite(value) ? Math.min(Math.max(Math.round(value), -2147483647), 2147483647) : -2147483648"
      : 'typeof value === "number" ? value : NaN';
  const inputs = channels.inputs.length;
  return `/** A missing reading must not pass for zero. */
function copy(target, values, count) {
  for (let j = 0; j < count; j++) {
    const value = values[j];
    target[j] = ${stored};
  }
}

export function createController() {
${inner.replace(/^(?=.)/gm, "  ")}
  run_${entries.reset.name}();
  return {
    reset: run_${entries.reset.name},
    step(signals, u) {
      copy(sTable, signals, sTable.length);
      const status = run_${entries.step.name}();
      for (let i = 0; i < ${inputs}; i++) u[i] = uTable[i];
      return status;
    },
    bumplessStart(signals, u) {
      copy(sTable, signals, sTable.length);
      copy(uTable, u, ${inputs});
      return run_${entries.start.name}();
    },
    inputApplied(u) {
      copy(uTable, u, ${inputs});
      return run_${entries.applied.name}();
    },
    estimate: estimateTable,
  };
}

export const { ${ENTRY_NAMES} } = createController();`;
}

export const STEP_TYPES = `
/** An entry of a buffer. It is stored as its value times its scale. */
export interface Channel {
  readonly name: string;
  readonly unit?: string;
  readonly scale: number;
}
export declare const channels: Record<"signals" | "inputs" | "estimates", readonly Channel[]>;

export interface Controller {
  /** Puts the controller at rest at its operating point, where it starts out. */
  reset(): void;
  /**
   * One sample: reads the signals, and writes u, which keeps the input and rate constraints but for rounding. Returns 0 if
   * the law gave the input, and 1 if the fallback did. If a signal is not finite it returns -1, and holds the last input.
   */
  step(signals: ArrayLike<number>, u: { [index: number]: number }): number;
  /** Takes over a plant that is steady at these signals and this input. Returns -1, and does nothing, if one is not finite. */
  bumplessStart(signals: ArrayLike<number>, u: ArrayLike<number>): number;
  /** After a step, tells the controller what was applied in place of its input. Returns -1 if that is not finite. */
  inputApplied(u: ArrayLike<number>): number;
  /** What the last step acted on. */
  readonly estimate: { [index: number]: number; readonly length: number };
}

/** Each has a state of its own. The module's other functions are those of one more. */
export declare function createController(): Controller;
${ENTRY_NAMES.split(", ")
  .map((name) => `export declare const ${name}: Controller["${name}"];`)
  .join("\n")}
`;
