// Formulas in ordinary infix. They are parsed, and never run as code.
// Expression libraries for JavaScript read -x^2 as (-x)^2 and keep no positions, so this is written out.
import { InputError, nearestName } from "@polylaw/numerics";

export const OPERATIONS = {
  "+": (a: number, b: number): number => a + b,
  "-": (a: number, b: number): number => a - b,
  "*": (a: number, b: number): number => a * b,
  "/": (a: number, b: number): number => a / b,
  "^": Math.pow,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  atan: Math.atan,
  tanh: Math.tanh,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
} as const;
export type Operation = keyof typeof OPERATIONS;

export type Formula =
  | { readonly number: number }
  | { readonly variable: number }
  | { readonly operation: Operation; readonly operands: readonly Formula[] };

const FUNCTIONS = Object.keys(OPERATIONS).filter((name) => name.length > 1);
const CONSTANTS = new Map([
  ["pi", Math.PI],
  ["e", Math.E],
]);
const MAX_TOKENS = 5000;
const MAX_NESTING = 100;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\d_]*|\*\*|\S/gu;

export const isVariableName = (name: string): boolean =>
  /^[\p{L}_][\p{L}\d_]*$/u.test(name) && !FUNCTIONS.includes(name);

class Parser {
  private readonly tokens: RegExpExecArray[];
  private readonly field: string;
  private readonly text: string;
  private readonly variables: readonly string[];
  private position = 0;
  private nesting = 0;

  constructor(field: string, text: string, variables: readonly string[]) {
    this.field = field;
    this.text = text.replace(/\s/g, " ");
    this.variables = variables;
    this.tokens = [];
    for (const token of this.text.matchAll(TOKEN))
      if (this.tokens.push(token) > MAX_TOKENS)
        throw new InputError(field, `is longer than the limit of ${MAX_TOKENS} symbols`);
  }

  whole(): Formula {
    const formula = this.sum();
    if (this.position < this.tokens.length) this.fail(this.next === ")" ? "this ) has no (" : "an operator is missing");
    return formula;
  }

  private get next(): string {
    return this.tokens[this.position]?.[0] ?? "";
  }

  private take(...choices: string[]): string | undefined {
    return choices.includes(this.next) ? this.tokens[this.position++][0] : undefined;
  }

  private fail(reason: string): never {
    const index = this.tokens[this.position]?.index ?? this.text.length;
    const start = Math.max(0, index - 40);
    const place = `${this.text.slice(start, index + 30)}\n  ${" ".repeat(index - start)}^`;
    throw new InputError(this.field, `at character ${index + 1}, ${reason}\n  ${place}`);
  }

  private chain(signs: string[], operand: () => Formula): Formula {
    let left = operand();
    for (let sign = this.take(...signs); sign; sign = this.take(...signs))
      left = { operation: sign as Operation, operands: [left, operand()] };
    return left;
  }

  private sum(): Formula {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.signed()));
  }

  /** A power binds tighter than a sign on its left, and groups from the right. */
  private signed(): Formula {
    if (++this.nesting > MAX_NESTING) this.fail(`it is nested deeper than the limit of ${MAX_NESTING}`);
    const sign = this.take("+", "-");
    let formula = sign ? this.signed() : this.atom();
    if (sign === "-") formula = { operation: "-", operands: [{ number: 0 }, formula] };
    if (!sign && this.take("^", "**")) formula = { operation: "^", operands: [formula, this.signed()] };
    this.nesting--;
    return formula;
  }

  private bracketed(count: number): Formula[] {
    if (!this.take("(")) this.fail("a ( is missing");
    const operands = [this.sum()];
    while (operands.length < count) operands.push(this.take(",") ? this.sum() : this.fail("a comma is missing"));
    if (!this.take(")")) this.fail("a ) is missing");
    return operands;
  }

  private atom(): Formula {
    const token = this.next;
    if (token === "(") return this.bracketed(1)[0];
    if (this.take(...FUNCTIONS))
      return { operation: token as Operation, operands: this.bracketed(OPERATIONS[token as Operation].length) };
    const variable = this.variables.indexOf(token);
    const number = /^\.?\d/.test(token) ? Number(token) : CONSTANTS.get(token);
    if (variable < 0 && number === undefined) {
      if (!isVariableName(token)) this.fail("a number, a name or a ( is missing");
      const guess = nearestName(token, [...this.variables, ...CONSTANTS.keys(), ...FUNCTIONS]);
      const advice = guess ? `did you mean ${guess}?` : `the states are ${this.variables.join(", ")}`;
      this.fail(`${token.slice(0, 40)} is not a known name; ${advice}`);
    }
    if (number === Infinity) this.fail("this number is too large");
    this.position++;
    return variable < 0 ? { number: number as number } : { variable };
  }
}

/** A variable hides a constant of the same name. */
export const parseFormula = (field: string, text: string, variables: readonly string[]): Formula =>
  new Parser(field, text, variables).whole();
