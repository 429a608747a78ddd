// An evaluator as a small program that any target can print: constant tables, a few locals, and one routine.

import type { Precision } from "./arithmetic.js";

/** A "real" has the evaluator's precision, and is finite. In fixed point, a product is the high word of the whole one. An "index" is a 32-bit integer. */
export type ValueType = "real" | "index";

/** Comparisons with a NaN are false. `and` and `shiftRight` take indices. */
export type Operator = "add" | "subtract" | "multiply" | "divide" | "and" | "shiftRight" | "less" | "atMost";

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
}

export type Expression =
  | Local
  | { readonly kind: "constant"; readonly type: ValueType; readonly value: number }
  | { readonly kind: "load"; readonly type: ValueType; readonly store: Store; readonly at: Expression }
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
    }
  /** `turns` bounds how often the body runs in a whole evaluation. */
  | {
      readonly kind: "while";
      readonly condition: Expression;
      readonly turns: number;
      readonly body: readonly Statement[];
    }
  | { readonly kind: "break" }
  | { readonly kind: "return"; readonly value: Expression };

/** The routine reads `x`, writes `u`, and returns an index: 0 or more inside the domain, and -1 outside. */
export interface Evaluator {
  readonly precision: Precision;
  /** The stored values that make one of the user's units. In floating point, ones. */
  readonly scales: { readonly x: readonly number[]; readonly u: readonly number[] };
  readonly x: Store;
  readonly u: Store;
  readonly body: readonly Statement[];
}
