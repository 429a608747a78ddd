// Where a field is in a user's file, and what the user calls it.

import { InputError, showField } from "@polylaw/numerics/internal";
import { labelsOf, resolveProblem } from "@polylaw/problem/internal";
import { type Group, isGroup, spellingsOf } from "./expectation.js";
import type { Yaml } from "./yaml.js";

export const keyIn = (group: unknown, key: string): string | undefined =>
  isGroup(group)
    ? Object.hasOwn(group, key)
      ? key
      : Object.keys(group).find((written) => spellingsOf(written, [key]).length > 0)
    : undefined;

/** The line of a field, or of the nearest group around it that the file has; and the field, in the file's own spelling. */
export function placeOfField({ value, lineAt }: Yaml, field: string): { line?: number; written: string } {
  let [parent, line]: [unknown, number | undefined] = [value, undefined];
  const written = field.replace(/[^.[\]]+/g, (step) => {
    const key = Array.isArray(parent) ? step : keyIn(parent, step);
    const holder = key ?? keyIn(parent, "file");
    if (holder !== undefined) line = lineAt(parent as object, holder) ?? line;
    parent = key === undefined ? undefined : (parent as Group)[key];
    return key ?? step;
  });
  return { line, written };
}

const SIGNALS: readonly (readonly [field: RegExp, signal: string])[] = [
  [/^(constraints\.(x|terminal)|domain(\.x)?)(\.(min|max).*)?$/, "x"],
  [/^(constraints\.d?u|domain\.u)(\.(min|max).*)?$/, "u"],
  [/^(constraints\.y|domain\.reference)(\.(min|max).*)?$/, "y"],
];

/** The names of the entries that a field speaks of. */
function namesOf(contents: unknown, field: string): readonly unknown[] {
  if (!isGroup(contents)) return [];
  try {
    if (field === "domain") return labelsOf(resolveProblem(contents)).parameters.map(({ name }) => name);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const [, signal = ""] = SIGNALS.find(([pattern]) => pattern.test(field)) ?? [];
  const names = isGroup(contents.names) ? contents.names[signal] : undefined;
  return Array.isArray(names) ? names : [];
}

/** An error about a field gains its line, and the user's own keys and names. `contents` is the tidied file. */
export function located(error: unknown, yaml: Yaml, contents: unknown): unknown {
  if (!(error instanceof InputError) || error.line !== undefined) return error;
  const { line, written } = placeOfField(yaml, error.field);
  const names = /entry \d/.test(error.message) ? namesOf(contents, error.field) : [];
  const withNames = (text: string): string =>
    text.replace(/entry (\d+)/g, (own, place) =>
      typeof names[place - 1] === "string" ? `${own} (${`${names[place - 1]}`.slice(0, 80)})` : own,
    );
  return new InputError(error.field, withNames(error.reason), line, withNames(showField(written)));
}
