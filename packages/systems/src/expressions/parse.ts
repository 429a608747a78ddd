// Formulas in ordinary infix. They are parsed, and never run as code.
// Expression libraries for JavaScript read -x^2 as (-x)^2 and keep no positions, so this is written out.
import { InputError, nearestName } from "@polylaw/numerics/internal";
import { type Formula, OPERATIONS, type Operation, type Place } from "./formula.js";

export type Constants = ReadonlyMap<string, Formula>;

const FUNCTIONS = Object.keys(OPERATIONS).filter((name) => name.length > 1 && name !== "sign");
const CONSTANTS: Constants = new Map([
  ["pi", { number: Math.PI, name: "pi" }],
  ["e", { number: Math.E }],
]);
const MAX_TOKENS = 5000;
const MAX_NESTING = 100;
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\d_]*|\*\*|\S/gu;

export const isVariableName = (name: string): boolean =>
  /^[\p{L}_][\p{L}\d_]*$/u.test(name) && !FUNCTIONS.includes(name);

/** Some of a formula's text, with a mark under one character. */
export function showPlace(text: string, index: number): string {
  const start = Math.max(0, index - 40);
  return `  ${text.replace(/\s/g, " ").slice(start, index + 30)}\n  ${" ".repeat(index - start)}^`;
}

const sizeOf = (formula: Formula): number =>
  "operands" in formula ? formula.operands.reduce((sum, operand) => sum + sizeOf(operand), 1) : 1;

class Parser {
  private readonly tokens: RegExpExecArray[];
  private readonly field: string;
  private readonly text: string;
  private readonly variables: readonly string[];
  private readonly constants: Constants;
  /** What the constants that it names add to its length. */
  private borrowed = 0;
  private position = 0;
  private nesting = 0;

  constructor(field: string, text: string, variables: readonly string[], constants: Constants) {
    this.field = field;
    this.constants = new Map([...CONSTANTS, ...constants]);
    this.text = text.replace(/\s/g, " ").replace(/[\u2013\u2212]/g, "-");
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
    throw new InputError(this.field, `at character ${this.index + 1}, ${reason}\n${showPlace(this.text, this.index)}`);
  }

  private get index(): number {
    return this.tokens[this.position]?.index ?? this.text.length;
  }

  /** The place of the symbol that was just taken. */
  private get place(): Place {
    return { field: this.field, text: this.text, index: this.tokens[this.position - 1].index };
  }

  private chain(signs: string[], operand: () => Formula): Formula {
    let left = operand();
    for (let sign = this.take(...signs); sign; sign = this.take(...signs))
      left = { operation: sign as Operation, place: this.place, operands: [left, operand()] };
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
    if (!sign && this.take("^", "**"))
      formula = { operation: "^", place: this.place, operands: [formula, this.signed()] };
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
      return {
        operation: token as Operation,
        place: this.place,
        operands: this.bracketed(OPERATIONS[token as Operation].length),
      };
    const variable = this.variables.indexOf(token);
    const named = variable < 0 ? this.constants.get(token) : { variable };
    if (!named && !/^\.?\d/.test(token)) {
      if (!isVariableName(token)) this.fail("a number, a name or a ( is missing");
      const guess = nearestName(token, [...this.variables, ...this.constants.keys(), ...FUNCTIONS]);
      const known =
        this.variables.length > 0 ? `the variables are ${this.variables.join(", ")}` : "this must be a constant";
      this.fail(`${token.slice(0, 40)} is not a known name; ${guess ? `did you mean ${guess}?` : known}`);
    }
    if (!named && Number(token) === Infinity) this.fail("this number is too large");
    this.borrowed += named ? sizeOf(named) - 1 : 0;
    if (this.tokens.length + this.borrowed > MAX_TOKENS)
      this.fail(`with its constants written out, it is longer than the limit of ${MAX_TOKENS} symbols`);
    this.position++;
    return named ?? { number: Number(token) };
  }
}

/** A variable hides a constant of the same name, and the user's constants hide pi and e. */
export const parseFormula = (
  field: string,
  text: string,
  variables: readonly string[],
  constants: Constants = new Map(),
): Formula => new Parser(field, text, variables, constants).whole();
