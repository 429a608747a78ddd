// An evaluator as a small program that any target can print: constant tables, a few locals, and one routine.

/** A "real" has the target's precision. An "index" is a 32-bit integer. */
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
  readonly x: Store;
  readonly u: Store;
  readonly body: readonly Statement[];
}
