// A set file is JSON with one piece of the union on each line.
import { checkInequalities, type Labelled } from "@polylaw/controller";
import { Polyhedron } from "@polylaw/geometry";
import { type Inequalities, InputError, within } from "@polylaw/numerics";

const VERSION = 1;
const MAX_DIMENSION = 1000;

export interface SetFile extends Labelled {
  readonly version: number;
  readonly dimension: number;
  readonly pieces: readonly Inequalities[];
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
  const { version, dimension, pieces } = file;
  if (version !== VERSION)
    throw new InputError("version", `is ${version}, and this Polylaw reads ${VERSION}; upgrade Polylaw`);
  if (!Number.isInteger(dimension) || dimension < 1 || dimension > MAX_DIMENSION)
    throw new InputError("dimension", `must be a whole number from 1 to ${MAX_DIMENSION}`);
  if (!Array.isArray(pieces)) throw new InputError("pieces", "must be a list");
  for (const [k, piece] of pieces.entries()) checkInequalities(`pieces[${k}]`, piece, [dimension, "coordinate"]);
  for (const key of ["names", "units"] as const) {
    const list = file[key]?.x;
    if (list && !(Array.isArray(list) && list.length === dimension && list.every((own) => typeof own === "string")))
      throw new InputError(`${key}.x`, "must be a list with a text for each coordinate");
  }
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
