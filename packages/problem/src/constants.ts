// Named constants: their values, and what a name means where a number may stand.
import { InputError, nearestName } from "@polylaw/numerics";
import { type Formula, isVariableName, parseFormula, valueAt } from "@polylaw/systems";
import { NAME, NUMBER } from "@polylaw/systems/internal";
import { show } from "./messages.js";

const MAX_CONSTANTS = 1000;
const TOKEN = new RegExp(`${NUMBER.source}|${NAME.source}`, "gu");
/** These are values already, in YAML or in a matrix. */
const RESERVED = /^(inf|infinity|null|true|false)$/i;

/** The numbers and names in a text. */
export const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];

function textsOf(field: string, given: unknown): Map<string, string> {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw new InputError(field, `must be a group of names and their values, not ${show(given)}`);
  const entries = Object.entries(given);
  if (entries.length > MAX_CONSTANTS)
    throw new InputError(field, `has ${entries.length} names, past the limit of ${MAX_CONSTANTS}`);
  for (const [name, value] of entries) {
    if (!isVariableName(name) || RESERVED.test(name) || name === "__proto__")
      throw new InputError(
        `${field}.${name.slice(0, 40)}`,
        "must be a name of letters, digits and _ that is not a function's, nor inf, null, true or false",
      );
    if (typeof value !== "string" && !Number.isFinite(value))
      throw new InputError(`${field}.${name}`, `must be a finite number or a formula, not ${show(value)}`);
  }
  return new Map(entries.map(([name, value]) => [name, `${value}`]));
}

/** The names and their formulas, each after those that it uses. */
export function inOrderOfUse(field: string, given: unknown): Map<string, string> {
  const [texts, ordered] = [textsOf(field, given), new Map<string, string>()];
  const path: string[] = [];
  const visit = (name: string): void => {
    const text = texts.get(name);
    if (text === undefined || ordered.has(name)) return;
    if (path.includes(name)) {
      const others = path.slice(path.indexOf(name) + 1);
      const through = others.length > 0 ? `, through ${others.slice(0, 10).join(", ")}` : "";
      throw new InputError(`${field}.${name}`, `is defined by itself${through}`);
    }
    path.push(name);
    for (const token of tokensOf(text)) visit(token);
    ordered.set(path.pop() as string, text);
  };
  for (const name of texts.keys()) visit(name);
  return ordered;
}

export class NamedConstants {
  readonly values = new Map<string, number>();
  private readonly numerals = new Map<string, Formula>();

  constructor(field = "constants", given: unknown = {}) {
    const texts = inOrderOfUse(field, given);
    // So that a misspelling is compared with every name.
    for (const name of texts.keys()) this.numerals.set(name, { number: NaN });
    for (const [name, text] of texts) {
      const number = this.evaluate(`${field}.${name}`, text);
      this.values.set(name, number);
      this.numerals.set(name, { number });
    }
  }

  evaluate(field: string, text: string): number {
    const value = valueAt(parseFormula(field, text, [], this.numerals), []);
    if (!Number.isFinite(value)) throw new InputError(field, `${show(text)} is not a finite number`);
    return value + 0;
  }

  /** Where one of its key's words stands, no constant may have that name. */
  checkWord(field: string, word: string): void {
    if (this.values.has(word))
      throw new InputError(field, `${word} is both a constant and a word that this key takes; rename the constant`);
  }

  /** Why a name has no value. */
  unknown(name: string, words: readonly string[] = []): string {
    const known = [...this.values.keys(), ...new Set(words)];
    const guess = nearestName(name, known);
    const listed = `${known.slice(0, 12).join(", ")}${known.length > 12 ? ", ..." : ""}`;
    return `${show(name)} is not a known constant; ${guess ? `did you mean ${guess}?` : `the names here are ${listed}`}`;
  }

  /** The value of a name that stands alone. With no constants it is left for the schema, which says what may stand there. */
  lookUp(field: string, name: string, words: readonly string[]): number | string {
    const value = this.values.get(name) ?? (name === "pi" ? Math.PI : undefined);
    if (value === undefined && this.values.size > 0) throw new InputError(field, this.unknown(name, words));
    return value ?? name;
  }
}
