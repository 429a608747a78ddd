// What a schema takes at one place, in the terms that reading a loosely written file needs.
import { optionsOf } from "@polylaw/problem/internal";
import type * as z from "zod/mini";

export type Schema = z.core.$ZodType;

export interface Expectation {
  /** How deep numbers may lie: 0 for a number, 1 for a list, 2 for a matrix. */
  readonly depths: readonly number[];
  /** Words that may stand here, or in a list here. */
  readonly words: readonly string[];
  readonly takesText: boolean;
  readonly takesBoolean?: boolean;
  readonly keys?: Readonly<Record<string, Schema>>;
  /** For a list that holds more than numbers. */
  readonly entry?: Schema;
}

export function expectationOf(schema: Schema): Expectation {
  const [depths, words]: [number[], string[]] = [[], []];
  let rest: Omit<Expectation, "depths" | "words"> = { takesText: false };
  for (const option of optionsOf(schema)) {
    if (option.type === "number") depths.push(0);
    else if (option.type === "string") rest = { ...rest, takesText: true };
    else if (option.type === "boolean") rest = { ...rest, takesBoolean: true };
    else if (option.type === "object") rest = { ...rest, keys: option.shape };
    else if (option.type === "enum") words.push(...Object.keys(option.entries));
    else if (option.type === "literal") {
      words.push(...option.values.filter((value) => typeof value === "string"));
      if (option.values.some((value) => typeof value === "number")) depths.push(0);
    } else if (option.type === "array") {
      const inner = expectationOf(option.element);
      if (inner.keys || inner.takesText) rest = { ...rest, entry: option.element };
      else depths.push(...inner.depths.map((depth) => depth + 1));
      words.push(...inner.words);
    }
  }
  return { depths, words, ...rest };
}

const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({ num: "numerator", den: "denominator", ts: "sampletime", states: "x", inputs: "u", outputs: "y" }),
);

const folded = (word: string): string => word.toLowerCase().replace(/[ _-]/g, "");

/** The known words that a written one may be, in another letter case. */
export function spellingsOf(written: string, known: readonly string[]): string[] {
  if (known.includes(written)) return [written];
  const alike = (word: string | undefined): string[] => known.filter((own) => folded(own) === word);
  const found = alike(folded(written));
  return found.length > 0 ? found : alike(SYNONYMS.get(folded(written)));
}

export type Group = Record<string, unknown>;

export const isGroup = (value: unknown): value is Group =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Whether a group may take its matrices from a file. */
export const takesFile = (field: string, keys: Readonly<Record<string, Schema>>): boolean =>
  field !== "" && Object.values(keys).some((schema) => expectationOf(schema).depths.includes(2));
