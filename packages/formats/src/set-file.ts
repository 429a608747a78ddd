// A set file is JSON with one piece of the union on each line.
import { checkStoredSet, type StoredSet } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { InputError, within } from "@polylaw/numerics";

const VERSION = 1;

export interface SetFile extends StoredSet {
  readonly version: number;
}

export function setText({ pieces, ...head }: SetFile): string {
  const lines = pieces.map((piece) => `\n  ${JSON.stringify(piece)}`);
  return `${JSON.stringify(head).slice(0, -1)},"pieces":[${lines.join(",")}\n]}\n`;
}

export const isSetFile = (text: string): boolean => /^\s*\{\s*"format"\s*:\s*"polylaw\/set"/.test(text.slice(0, 100));

function parseJson(text: string): SetFile {
  try {
    return JSON.parse(text.trimStart());
  } catch {
    throw new InputError("", "not a whole set file");
  }
}

export function parseSet(text: string): SetFile {
  const file = parseJson(text);
  const { version } = file;
  if (version !== VERSION)
    throw new InputError("version", `is ${version}, and this Polylaw reads ${VERSION}; upgrade Polylaw`);
  checkStoredSet(file);
  return file;
}

/** The polyhedron of a set file that has no more than one piece. */
export function parseConvexSet(text: string): Polyhedron {
  const { dimension, pieces } = parseSet(text);
  if (pieces.length > 1)
    throw new InputError("pieces", "must be a list of at most one, since a union is not a polyhedron");
  if (pieces.length === 0) return Polyhedron.fromGenerators({ dimension });
  return within("pieces[0]", () => Polyhedron.fromConstraints({ A: pieces[0].A, b: pieces[0].b, dimension }));
}
