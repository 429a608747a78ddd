// Numbers, lists and matrices as MATLAB and NumPy write them. They are parsed, and never run as code.
import { NamedConstants } from "@polylaw/problem/internal";
import { Grammar, NAME, NUMBER, type Operator, type OperatorRole } from "@polylaw/systems/internal";
import { withHyphens } from "../text.js";
import { withoutComments } from "./comments.js";
import { type Display, readDisplay } from "./display.js";
import {
  CONSTANTS,
  checkCount,
  combined,
  entriesOf,
  FUNCTIONS,
  joined,
  MAX_ENTRIES,
  mapped,
  refuse,
  scalar,
  stacked,
  transposed,
  type Value,
  withoutModule,
} from "./values.js";

const MAX_NESTING = 50;
const NO_CONSTANTS = new NamedConstants();
const QUALIFIED_NAME = new RegExp(`(?:(?:np|numpy|math)\\.)?${NAME.source}|\\.inf\\b`, "iuy");
const DTYPE = /\s*,\s*dtype\s*=\s*['"]?[\w.<]+['"]?/y;

const FACTOR_INSIDE =
  "has a factor inside its brackets, which may be common to all the entries; put it before them, as in 1e-3 * [1; 2]";
/** MATLAB's display, with its lines run together. */
const FLATTENED = /^\[? *1\.0e[+-]\d+ +\*(?:[\s;,]+(?:-?\d+\.\d{4}|0)){2,}[\s;\]]*$/;

/** What making values may still cost, in entries. All of a file's notation shares it. */
export class Allowance {
  private spent = 0;

  spend(value: Value): Value {
    this.spent += entriesOf(value);
    checkCount(entriesOf(value));
    return this.spent > 5 * MAX_ENTRIES ? refuse(`the file is past the limit of ${MAX_ENTRIES} numbers`) : value;
  }
}

class NotationParser extends Grammar<Value> {
  private readonly allowance: Allowance;
  private readonly isListOfLists: boolean;
  private readonly constants: NamedConstants;

  constructor(text: string, allowance: Allowance, constants = NO_CONSTANTS) {
    super(text);
    this.constants = constants;
    this.allowance = allowance;
    this.isListOfLists = /^\[\s*\[/.test(text) && !text.includes(";");
  }

  whole(): Value {
    const value = this.sum();
    return this.at < this.text.length ? this.fail() : value;
  }

  private fail(): never {
    const rest = this.text.slice(this.at, this.at + 20).trim();
    if (rest.startsWith("..."))
      refuse("has entries left out, at its three dots; print it in full, or save it in a file");
    return refuse(rest ? `cannot be read as numbers, at ${JSON.stringify(rest)}` : "lacks a closing bracket");
  }

  /** Refuses what a pasted text may mean in two ways. */
  protected override operator(role: OperatorRole): string | undefined {
    const found = super.operator(role);
    if (!found) return undefined;
    const next = this.text[this.at];
    if (role === "sign" && (next === "+" || next === "-")) this.fail();
    if (role === "product" && this.isInList && /\*.*\n/s.test(found) && next !== "[") refuse(FACTOR_INSIDE);
    if (role === "powerInExponent")
      refuse("a power of a power needs parentheses, since MATLAB and Python read it differently");
    return found;
  }

  protected negated(value: Value): Value {
    return mapped(value, (entry) => 0 - entry);
  }

  protected applied(operator: Operator, left: Value, right: Value): Value {
    const value = combined(operator, left, right);
    return operator === "^" ? value : this.allowance.spend(value);
  }

  protected operand(): Value {
    let value = this.atom();
    for (let mark = this.take(/\.?['’]|\.T\b/y); mark; mark = this.take(/\.?['’]|\.T\b/y))
      value = this.allowance.spend(transposed(value, mark === ".T"));
    return value;
  }

  private atom(): Value {
    const digits = this.take(NUMBER);
    if (digits) return Number.isFinite(+digits) ? scalar(+digits) : refuse(`${digits.slice(0, 20)} is too large`);
    if (this.take(/\[/y)) return this.nested(true, () => this.list());
    if (this.take(/\(/y)) {
      const values = this.nested(false, () => this.tuple());
      return values.length === 1 ? values[0] : joined([values]);
    }
    const written = this.take(QUALIFIED_NAME) ?? this.fail();
    const name = written.startsWith(".") ? "inf" : withoutModule(written);
    const [constant, builtin] = [this.constants.values.get(written) ?? CONSTANTS.get(name), FUNCTIONS.get(name)];
    const isCall = this.text[this.at] === "(";
    if (constant !== undefined && !(builtin && isCall)) return scalar(constant);
    if (!isCall && this.constants.values.size > 0) refuse(this.constants.unknown(written));
    if (!builtin || !this.take(/\(/y))
      refuse(`${JSON.stringify(written.slice(0, 40))} is not a number, nor a known function such as eye or diag`);
    const given = this.nested(false, () => this.tuple());
    return this.allowance.spend(builtin(written, given, name !== written));
  }

  private nested<Result>(isList: boolean, read: () => Result): Result {
    if (++this.nesting > MAX_NESTING) refuse(`is nested past the limit of ${MAX_NESTING} levels`);
    const outer = this.isInList;
    this.isInList = isList;
    const result = read();
    this.isInList = outer;
    this.nesting--;
    return result;
  }

  private tuple(): Value[] {
    const values: Value[] = [];
    for (this.take(/\s*/y); !this.take(/\)/y); this.take(/\s*/y)) {
      values.push(this.sum());
      this.take(DTYPE);
      if (this.take(/\s*(,|(?=\)))/y) === undefined) this.fail();
    }
    return values;
  }

  private list(): Value {
    const bands: Value[][] = [[]];
    let [hasSemicolon, hasSpace, hasTightComma, count] = [false, false, false, 0];
    for (this.take(/[\s;]*/y); !this.take(/]/y); ) {
      const entry = this.sum();
      bands[bands.length - 1].push(entry);
      count += entriesOf(entry);
      checkCount(count);
      const gap = this.take(/\s*,?[\s;]*/y) as string;
      if (this.text[this.at] === "]") continue;
      if (gap === "") this.fail();
      hasSemicolon ||= gap.includes(";");
      // NumPy wraps a long row, and MATLAB starts a new one.
      const isWrap = gap.includes(",") || (entry.rank === 0 && this.nesting > 1 && this.isListOfLists);
      if (gap.includes(";") || (gap.includes("\n") && !isWrap)) bands.push([]);
      else if (gap === ",") hasTightComma ||= /\d,\d/.test(this.text.slice(this.at - 2, this.at + 1));
      else hasSpace ||= !gap.includes(",");
    }
    if (hasSpace && hasTightComma)
      refuse("parts its entries by both spaces and commas; write a decimal comma as a point");
    const entries = bands.flat();
    const areAll = (rank: number): boolean => !hasSemicolon && count > 0 && entries.every((own) => own.rank === rank);
    if (areAll(1)) return stacked(entries.map(({ rows }) => rows[0]));
    return { ...this.allowance.spend(joined(bands)), ...(areAll(2) && { parts: entries }) };
  }
}

export type Numbers = number | Numbers[];

function displayed({ factor, blocks, size }: Display, allowance: Allowance): Value {
  const parts = blocks.map(({ rows, width }) => {
    const part = new NotationParser(`[${rows.join("\n")}]`, allowance).whole();
    const own = part.rows[0].length;
    return own === (width ?? own) ? part : refuse(`has ${own} columns under a heading for ${width}`);
  });
  const value = combined("*", joined([parts]), scalar(factor));
  const [height, width] = [value.rows.length, value.rows[0].length];
  if (size && (size[0] !== height || (size[1] ?? 1) !== width))
    refuse(`is ${height} by ${width}, under a heading for ${size[0]} by ${size[1] ?? 1}`);
  return entriesOf(value) === 1 ? scalar(value.rows[0][0]) : value;
}

/** `prefersList` reads matrices side by side as a list of them. */
export function parseNotation(
  written: string,
  allowance = new Allowance(),
  prefersList = false,
  constants = NO_CONSTANTS,
): Numbers {
  const plain = withHyphens(written).replace(/\t/g, " ");
  const display = readDisplay(plain);
  if (display) return unwrapped(displayed(display, allowance), false);
  const text = withoutComments(plain)
    .trim()
    .replace(/^[A-Za-z]\w* *=\s*/, "")
    .replace(/ ?;$/, "");
  if (text.length < 100_000 && FLATTENED.test(text)) refuse(FACTOR_INSIDE);
  // MATLAB shows a matrix with no brackets.
  const isBare = !/[[(]/.test(text);
  const value = new NotationParser(isBare ? `[${text}]` : text, allowance, constants).whole();
  if (isBare && entriesOf(value) === 1) return value.rows[0][0];
  if (
    isBare &&
    constants.values.size > 0 &&
    /\p{L}.* [+-]\S|\d [+-]\p{L}/u.test(text.slice(0, 200)) &&
    !text.includes("\n")
  )
    refuse(`${JSON.stringify(text.slice(0, 40))} could be one number or a list; put a space on both sides of + and -`);
  // One space may group thousands, and a comma may be a decimal one.
  if (isBare && (text.includes(",") || !/\n| {2}/.test(text)))
    refuse(`${JSON.stringify(text.slice(0, 40))} is not one number; write a decimal point, or put a list in brackets`);
  return unwrapped(value, prefersList);
}

const unwrapped = ({ rank, rows, parts }: Value, prefersList: boolean): Numbers =>
  prefersList && parts ? parts.map((part) => part.rows) : rank === 2 ? rows : rank === 1 ? rows[0] : rows[0][0];
