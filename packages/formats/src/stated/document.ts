// A file that a user wrote: a problem, a system or a polyhedron.

import type { Polyhedron } from "@polylaw/geometry";
import { InputError } from "@polylaw/numerics";
import {
  NamedConstants,
  type Problem,
  resolvePolyhedron,
  resolveProblem,
  resolveSystem,
  STATED_SCHEMAS,
} from "@polylaw/problem/internal";
import { isCdd, parseCdd } from "../cdd.js";
import { isSetFile, parseConvexSet } from "../set-file.js";
import { textOf, withHyphens } from "../text.js";
import type { ReadFile } from "./data-file.js";
import { decimalCommaIn } from "./decimal-commas.js";
import { type Group, isGroup, type Schema } from "./expectation.js";
import { keyIn, located, placeOfField } from "./places.js";
import { Tidier } from "./tidy.js";
import { readYaml, type Yaml } from "./yaml.js";

export interface ParseOptions {
  /** Gives the bytes of a MAT or npz file that the text names. Without it, such a file is refused. */
  readonly readFile?: ReadFile;
  /** Hears of what may have been meant otherwise. The default is `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

export interface Document {
  /** The contents, in the form that the library takes. They are not yet checked. */
  readonly value: unknown;
  /** Adds its line to an error about a field of this file. Other errors pass. */
  locate(error: unknown): unknown;
}

function schemaOf(value: unknown): Schema {
  const kind = (["mpqp", "mplp", "polyhedron", "system"] as const).find((key) => keyIn(value, key)) ?? "model";
  const system = isGroup(value) && value[keyIn(value, "system") ?? ""];
  return STATED_SCHEMAS[keyIn(system, "rate") ? "flow" : kind];
}

function constantsOf(contents: Group): NamedConstants {
  const system = contents[keyIn(contents, "system") ?? ""];
  if (system && keyIn(contents, "constants")) throw new InputError("constants", "goes inside system, in a system file");
  const home = isGroup(system) ? system : contents;
  return new NamedConstants(system ? "system.constants" : "constants", home[keyIn(home, "constants") ?? ""]);
}

function tidied(yaml: Yaml, readFile: ReadFile | undefined, warn: (field: string, doubt: string) => void): unknown {
  if (!isGroup(yaml.value) || "format" in yaml.value) return yaml.value;
  const { $schema: _, ...contents } = yaml.value;
  return new Tidier(readFile, warn, constantsOf(contents)).tidy("", contents, schemaOf(contents));
}

function isSound(text: string, readFile: ReadFile | undefined): boolean {
  try {
    const value = tidied(readYaml(text), readFile, () => {});
    (keyIn(value, "polyhedron") ? resolvePolyhedron : keyIn(value, "system") ? resolveSystem : resolveProblem)(value);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function readDocument(
  file: string | Uint8Array,
  { readFile, onWarning = console.warn }: ParseOptions = {},
): Document {
  const text = textOf(file);
  if (/^\s*\{\s*"format"\s*:\s*"polylaw\//.test(text.slice(0, 100)))
    throw new InputError("", "this is a file that Polylaw wrote, not one that states a problem");
  const yaml = readYaml(text);
  const comma = decimalCommaIn(text, (other) => isSound(other, readFile));
  if (comma) onWarning(`line ${comma.line}: ${comma.message}`);
  const warn = (field: string, doubt: string): void =>
    onWarning(`line ${placeOfField(yaml, field).line}: ${field}: ${doubt}`);
  try {
    const value = tidied(yaml, readFile, warn);
    return { value, locate: (error) => located(error, yaml, value) };
  } catch (error) {
    throw located(error, yaml, yaml.value);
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
