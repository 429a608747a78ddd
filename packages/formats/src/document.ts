// YAML, of which JSON is a part.
import { type Problem, resolvePolyhedron, resolveProblem } from "@polylaw/controller";
import type { Polyhedron } from "@polylaw/geometry";
import { InputError } from "@polylaw/numerics";
import { LineCounter, parseDocument } from "yaml";
import { isCdd, parseCdd } from "./cdd.js";
import { isSetFile, parseConvexSet } from "./set-file.js";

const MAX_CHARACTERS = 20_000_000;

export function parseYaml(text: string): unknown {
  if (/^\s*\{\s*"format"\s*:\s*"polylaw\//.test(text.slice(0, 100)))
    throw new InputError("", "this is a file that Polylaw wrote, not one that states a problem");
  if (text.length > MAX_CHARACTERS)
    throw new InputError("", `the file is longer than the limit of ${MAX_CHARACTERS} characters`);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: "error" });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const { line, col } = lineCounter.linePos(fault.pos[0]);
    const reason = fault.code === "MULTIPLE_DOCS" ? "a second document starts here" : fault.message;
    throw new InputError(`line ${line}, column ${col}`, `not valid YAML or JSON: ${reason}`);
  }
  if (document.contents === null) throw new InputError("", "the file is empty");
  try {
    return document.toJS();
  } catch (error) {
    throw new InputError("", `not valid YAML: ${(error as Error).message}`);
  }
}

/** Reads and checks the text of a problem file. */
export function parseProblem(text: string): Problem {
  return resolveProblem(parseYaml(text));
}

/** Reads the text of a cdd file, of a convex set file, or of a YAML or JSON file with the key `polyhedron`. */
export function parsePolyhedron(text: string): Polyhedron {
  if (isSetFile(text)) return parseConvexSet(text);
  return isCdd(text) ? parseCdd(text) : resolvePolyhedron(parseYaml(text));
}
