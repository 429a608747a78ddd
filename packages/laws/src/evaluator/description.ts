// An evaluator as a small program that any target can print: constant tables, a few locals, and one routine.

import type { Precision } from "./arithmetic.js";

/** A "real" has the evaluator's precision, and is finite. In fixed point, a product is the high word of the whole one. An "index" is a 32-bit integer. */
export type ValueType = "real" | "index";

/** Comparisons with a NaN are false. `and` and `shiftRight` take indices. A fixed-point real times an index is the whole product. */
export type Operator = "add" | "subtract" | "multiply" | "divide" | "and" | "shiftRight" | "less" | "atMost";

/** It starts at zero. */
export interface Local {
  readonly kind: "local";
  readonly type: ValueType;
  readonly name: string;
}

/** A constant table, one of the two buffers `x` and `u`, or working memory. */
export interface Store {
  readonly name: string;
  readonly type: ValueType;
  readonly length: number;
  /** A constant table's entries. Those of an index table are not negative. */
  readonly values?: ArrayLike<number>;
  /** The most that an entry of an index buffer can be, if that is over 255. */
  readonly largest?: number;
}

export type Expression =
  | Local
  | { readonly kind: "constant"; readonly type: ValueType; readonly value: number }
  | { readonly kind: "load"; readonly type: ValueType; readonly store: Store; readonly at: Expression }
  /** In fixed point, the least integer stands for a number that is not finite. */
  | { readonly kind: "finite"; readonly type: "index"; readonly store: Store; readonly at: Expression }
  | { readonly kind: "negate"; readonly type: "real"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly type: ValueType;
      readonly operator: Operator;
      readonly left: Expression;
      readonly right: Expression;
      /** This sum is that of the products of x with a table's entries from `at`, which a printer may take together. */
      readonly dot?: { readonly store: Store; readonly at: Expression };
    };

export type Statement =
  | { readonly kind: "set"; readonly local: Local; readonly value: Expression }
  | { readonly kind: "put"; readonly store: Store; readonly at: Expression; readonly value: Expression }
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly yes: readonly Statement[];
      readonly no: readonly Statement[];
      /** As for a loop, of `yes`. By default it is taken to run each time. */
      readonly turns?: number;
    }
  /** `turns` is how often the body runs in a whole evaluation. No evaluation takes more operations than all the turns do. */
  | {
      readonly kind: "while";
      readonly condition: Expression;
      readonly turns: number;
      /** The body always runs a multiple of this many times, so a printer may repeat it between tests. */
      readonly unroll?: number;
      readonly body: readonly Statement[];
    }
  | { readonly kind: "break" }
  | { readonly kind: "call"; readonly procedure: Procedure; readonly result?: Local }
  | { readonly kind: "return"; readonly value: Expression };

/** It has locals of its own, and shares its stores. It gives an index if its last statement returns one. */
export interface Procedure {
  readonly name: string;
  readonly body: readonly Statement[];
  /** Whether it only reads `x` and writes `u`, and keeps nothing between calls. */
  readonly isLaw?: boolean;
}

/** The routine reads `x`, writes `u`, and returns an index: 0 or more inside the domain, and -1 outside. */
export interface Evaluator {
  readonly precision: Precision;
  /** The stored values that make one of the user's units. In floating point, ones. */
  readonly scales: { readonly x: readonly number[]; readonly u: readonly number[] };
  readonly x: Store;
  readonly u: Store;
  readonly body: readonly Statement[];
  /** The same law with no test of the domain: outside it, the nearest region's gain applies. It shares the tables. */
  readonly extension?: readonly Statement[];
}

/** An entry of a buffer. `scale` is the stored value that makes one of the user's units. */
export interface Channel {
  readonly name: string;
  readonly unit?: string;
  readonly scale: number;
}

/** A law with its observer, its past inputs and its fallback. Stores that no law uses keep their values between calls. */
export interface WholeController {
  readonly evaluator: Evaluator;
  /** It gives what the evaluator's own body does. */
  readonly law: Procedure;
  /** The signals, which the caller writes. */
  readonly s: Store;
  readonly estimate: Store;
  readonly channels: Record<"signals" | "inputs" | "estimates", readonly Channel[]>;
  readonly sampleTime?: number;
  /** `step` reads `s` and writes `u`. `start` reads both, and `applied` reads `u`. */
  readonly entries: Record<"reset" | "step" | "start" | "applied", Procedure>;
}
