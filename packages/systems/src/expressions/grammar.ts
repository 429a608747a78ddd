// The grammar of arithmetic, for formulas and for pasted matrices alike, by recursive descent.
// Expression libraries for JavaScript read -x^2 as (-x)^2 and keep no positions, so this is written out.
//
//   sum     = product { ("+" | "-") product }
//   product = signed { ("*" | "/") signed }
//   signed  = ("+" | "-") signed | operand [ "^" signed ]

export const NUMBER = /(?:\d+(?:\.(?!\.\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
export const NAME = /[\p{L}_][\p{L}\d_]*/uy;

const OPERATORS = {
  sum: /\s*[+-]\s*/y,
  /** As in MATLAB, [1 -2] has two entries, and [1 - 2] and [1-2] have one. */
  sumInList: /[+-] *| +[+-] +/y,
  product: / *\.?[*/]\s*/y,
  sign: /[+-] */y,
  power: / *(\^|\*\*) */y,
  powerInExponent: / *(\^|\*\*) */y,
};
export type OperatorRole = keyof typeof OPERATORS;
export type Operator = "+" | "-" | "*" | "/" | "^";

/** A subclass says what an operand is, and what the operators make of two. */
export abstract class Grammar<Value> {
  protected readonly text: string;
  protected at = 0;
  protected nesting = 0;
  /** Directly in square brackets a space may part two entries. */
  protected isInList = false;

  constructor(text: string) {
    this.text = text;
  }

  protected abstract operand(): Value;
  protected abstract negated(value: Value): Value;
  protected abstract applied(operator: Operator, left: Value, right: Value, index: number): Value;

  protected take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  protected operator(role: OperatorRole): string | undefined {
    return this.take(OPERATORS[role]);
  }

  protected sum(): Value {
    return this.chain(this.isInList ? "sumInList" : "sum", () => this.chain("product", () => this.signed("power")));
  }

  private chain(role: OperatorRole, read: () => Value): Value {
    let value = read();
    for (let index = this.at, sign = this.operator(role); sign; index = this.at, sign = this.operator(role))
      value = this.applied(sign.trim().slice(-1) as Operator, value, read(), index);
    return value;
  }

  /** A power binds tighter than a sign on its left, and groups from the right. */
  protected signed(power: OperatorRole): Value {
    const sign = this.operator("sign");
    if (sign) return sign.startsWith("-") ? this.negated(this.signed(power)) : this.signed(power);
    const base = this.operand();
    const index = this.at;
    return this.operator(power) ? this.applied("^", base, this.signed("powerInExponent"), index) : base;
  }
}
