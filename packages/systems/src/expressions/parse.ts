// Formulas in ordinary infix. They are parsed, and never run as code.
import { InputError, nearestName } from "@polylaw/numerics";
import { type Formula, OPERATIONS, type Operation } from "./formula.js";
import { areEqual, decimal } from "./fraction.js";
import { Grammar, NAME, NUMBER, type Operator, type OperatorRole } from "./grammar.js";

export type Constants = ReadonlyMap<string, Formula>;

const FUNCTIONS = Object.keys(OPERATIONS).filter((name) => name.length > 1 && name !== "sign");
const CONSTANTS: Constants = new Map([
  ["pi", { number: Math.PI, name: "pi" }],
  ["e", { number: Math.E, name: "e" }],
]);
const MAX_TOKENS = 5000;
const MAX_NESTING = 100;
const TOKEN = new RegExp(`${NUMBER.source}|${NAME.source}|\\*\\*|\\S`, "uy");
const WHOLE_NAME = new RegExp(`^${NAME.source}$`, "u");

export const isVariableName = (name: string): boolean => WHOLE_NAME.test(name) && !FUNCTIONS.includes(name);

/** Some of a formula's text, with a mark under one character. */
export function showPlace(text: string, index: number): string {
  const start = Math.max(0, index - 40);
  return `  ${text.replace(/\s/g, " ").slice(start, index + 30)}\n  ${" ".repeat(index - start)}^`;
}

const sizeOf = (formula: Formula): number =>
  "operands" in formula ? formula.operands.reduce((sum, operand) => sum + sizeOf(operand), 1) : 1;

function numeralOf(written: string): Formula {
  const number = Number(written);
  return areEqual(decimal(written), decimal(number)) ? { number } : { number, written };
}

/** It takes each token with the spaces after it, so `at` is always the place of the next. */
class FormulaParser extends Grammar<Formula> {
  private readonly field: string;
  private readonly variables: readonly string[];
  private readonly constants: Constants;
  /** In tokens, with what the constants that it names add. */
  private length = 0;

  constructor(field: string, text: string, variables: readonly string[], constants: Constants) {
    super(text.replace(/\s/g, " ").replace(/[\u2013\u2212]/g, "-"));
    this.field = field;
    this.constants = new Map([...CONSTANTS, ...constants]);
    this.variables = variables;
    for (const _ of this.text.matchAll(new RegExp(TOKEN.source, "gu")))
      if (++this.length > MAX_TOKENS) throw new InputError(field, `is longer than the limit of ${MAX_TOKENS} symbols`);
  }

  whole(): Formula {
    this.take(/ */y);
    const formula = this.sum();
    if (this.at < this.text.length)
      this.fail(this.text[this.at] === ")" ? "this ) has no (" : "an operator is missing");
    return formula;
  }

  private fail(reason: string, index = this.at): never {
    throw new InputError(this.field, `at character ${index + 1}, ${reason}\n${showPlace(this.text, index)}`);
  }

  /** A formula has no matrices, and so no .* or ./ */
  protected override operator(role: OperatorRole): string | undefined {
    return this.text[this.at] === "." ? undefined : super.operator(role);
  }

  protected negated(formula: Formula): Formula {
    return { operation: "-", operands: [{ number: 0 }, formula] };
  }

  protected applied(operation: Operator, left: Formula, right: Formula, index: number): Formula {
    return { operation, place: { field: this.field, text: this.text, index }, operands: [left, right] };
  }

  protected override signed(power: OperatorRole): Formula {
    if (++this.nesting > MAX_NESTING) this.fail(`it is nested deeper than the limit of ${MAX_NESTING}`);
    const formula = super.signed(power);
    this.nesting--;
    return formula;
  }

  private bracketed(count: number): Formula[] {
    if (!this.take(/\( */y)) this.fail("a ( is missing");
    const operands = [this.sum()];
    while (operands.length < count) operands.push(this.take(/, */y) ? this.sum() : this.fail("a comma is missing"));
    if (!this.take(/\) */y)) this.fail("a ) is missing");
    return operands;
  }

  protected operand(): Formula {
    const { field, text, at: index } = this;
    if (text[index] === "(") return this.bracketed(1)[0];
    const token = this.take(TOKEN) ?? "";
    this.take(/ */y);
    if (FUNCTIONS.includes(token)) {
      const operation = token as Operation;
      return { operation, place: { field, text, index }, operands: this.bracketed(OPERATIONS[operation].length) };
    }
    const variable = this.variables.indexOf(token);
    const named = variable < 0 ? this.constants.get(token) : { variable };
    if (!named && !/^\.?\d/.test(token)) {
      if (!isVariableName(token)) this.fail("a number, a name or a ( is missing", index);
      const guess = nearestName(token, [...this.variables, ...this.constants.keys(), ...FUNCTIONS]);
      const known =
        this.variables.length > 0 ? `the variables are ${this.variables.join(", ")}` : "this must be a constant";
      this.fail(`${token.slice(0, 40)} is not a known name; ${guess ? `did you mean ${guess}?` : known}`, index);
    }
    if (!named && Number(token) === Infinity) this.fail("this number is too large", index);
    this.length += named ? sizeOf(named) - 1 : 0;
    if (this.length > MAX_TOKENS)
      this.fail(`with its constants written out, it is longer than the limit of ${MAX_TOKENS} symbols`, index);
    return named ?? numeralOf(token);
  }
}

/** A variable hides a constant of the same name, and the user's constants hide pi and e. */
export const parseFormula = (
  field: string,
  text: string,
  variables: readonly string[],
  constants: Constants = new Map(),
): Formula => new FormulaParser(field, text, variables, constants).whole();
