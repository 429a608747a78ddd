// A file that a user wrote: a problem, a system or a polyhedron.
import { type Problem, resolvePolyhedron, resolveProblem, STATED_SCHEMAS } from "@polylaw/controller";
import type { Polyhedron } from "@polylaw/geometry";
import { InputError } from "@polylaw/numerics";
import { isCdd, parseCdd } from "../cdd.js";
import { isSetFile, parseConvexSet } from "../set-file.js";
import { textOf, withHyphens } from "../text.js";
import type { ReadFile } from "./data-file.js";
import { isGroup, type Schema, spellingsOf } from "./expectation.js";
import { Tidier } from "./tidy.js";
import { readYaml, type Yaml } from "./yaml.js";

export interface ParseOptions {
  /** Gives the bytes of a MAT or npz file that the text names. Without it, such a file is refused. */
  readonly readFile?: ReadFile;
}

export interface Document {
  /** The contents, in the form that the library takes. They are not yet checked. */
  readonly value: unknown;
  /** Adds its line to an error about a field of this file. Other errors pass. */
  locate(error: unknown): unknown;
}

const keyIn = (group: unknown, key: string): string | undefined =>
  isGroup(group)
    ? Object.hasOwn(group, key)
      ? key
      : Object.keys(group).find((written) => spellingsOf(written, [key]).length > 0)
    : undefined;

function schemaOf(value: unknown): Schema {
  const kind = (["mpqp", "mplp", "polyhedron", "system"] as const).find((key) => keyIn(value, key)) ?? "model";
  const system = isGroup(value) && value[keyIn(value, "system") ?? ""];
  return STATED_SCHEMAS[keyIn(system, "rate") ? "flow" : kind];
}

/** The line of a field, or of the nearest group around it that the file has. */
function lineOf({ value, lineAt }: Yaml, field: string): number | undefined {
  let [parent, line]: [unknown, number | undefined] = [value, undefined];
  for (const step of field.match(/[^.[\]]+/g) ?? []) {
    const key = Array.isArray(parent) ? step : (keyIn(parent, step) ?? keyIn(parent, "file"));
    if (key === undefined) break;
    line = lineAt(parent as object, key) ?? line;
    parent = (parent as Record<string, unknown>)[key];
  }
  return line;
}

export function readDocument(file: string | Uint8Array, { readFile }: ParseOptions = {}): Document {
  const text = textOf(file);
  if (/^\s*\{\s*"format"\s*:\s*"polylaw\//.test(text.slice(0, 100)))
    throw new InputError("", "this is a file that Polylaw wrote, not one that states a problem");
  const yaml = readYaml(text);
  const locate = (error: unknown): unknown =>
    error instanceof InputError && error.line === undefined
      ? new InputError(error.field, error.reason, lineOf(yaml, error.field))
      : error;
  if (!isGroup(yaml.value) || "format" in yaml.value) return { value: yaml.value, locate };
  const { $schema: _, ...contents } = yaml.value;
  try {
    return { value: new Tidier(readFile).tidy("", contents, schemaOf(contents)), locate };
  } catch (error) {
    throw locate(error);
  }
}

function checked<Result>({ value, locate }: Document, check: (value: unknown) => Result): Result {
  try {
    return check(value);
  } catch (error) {
    throw locate(error);
  }
}

/** Reads and checks a problem file, from its text or its bytes. */
export const parseProblem = (file: string | Uint8Array, options?: ParseOptions): Problem =>
  checked(readDocument(file, options), resolveProblem);

/** Reads a cdd file, a convex set file, or a YAML or JSON file with the key `polyhedron`. */
export function parsePolyhedron(file: string | Uint8Array, options?: ParseOptions): Polyhedron {
  const text = textOf(file);
  if (isSetFile(text)) return parseConvexSet(text);
  return isCdd(text) ? parseCdd(withHyphens(text)) : checked(readDocument(text, options), resolvePolyhedron);
}
