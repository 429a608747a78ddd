// Reads JSON of any length. The kernel takes out the numbers, which are nearly all of a large file, and `JSON.parse` reads the rest.
import { NumberSieve } from "@polylaw/kernels";
import { InputError } from "@polylaw/numerics";
import { type Bytes, joined, PIECE_BYTES, piecesOf, startOf } from "../bytes.js";
import { decode, wideEncoding } from "../text.js";

function withItems(outline: unknown, items: readonly unknown[]): unknown {
  if (typeof outline === "number") return items[outline];
  // A list that is filled in place would keep its numbers boxed.
  if (Array.isArray(outline)) return outline.map((entry) => withItems(entry, items));
  if (typeof outline === "object" && outline !== null) {
    const group = outline as Record<string, unknown>;
    for (const key of Object.keys(group)) group[key] = withItems(group[key], items);
  }
  return outline;
}

export function parsePieces(pieces: Iterable<Uint8Array>, sieve = new NumberSieve()): unknown {
  for (const piece of pieces) sieve.add(piece);
  sieve.end();
  try {
    return withItems(JSON.parse(decode(joined(sieve.outline))), sieve.items);
  } catch (error) {
    // Its message is about the outline.
    throw error instanceof SyntaxError ? new SyntaxError("it is cut short, or is not JSON") : error;
  }
}

export function parseJson(file: string | Bytes, kind: string): unknown {
  try {
    if (typeof file === "string") return JSON.parse(file.replace(/^\uFEFF/, ""));
    const start = startOf(file);
    // A short file is parsed whole, so that a complaint can say where its fault is.
    const isSifted = start.length >= PIECE_BYTES && !wideEncoding(start);
    return isSifted ? parsePieces(piecesOf(file)) : JSON.parse(decode(joined(piecesOf(file))));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const cause = error.message.replace(/[\s\p{Cc}]+/gu, " ");
    throw new InputError("", `not a whole ${kind} (${cause})`);
  }
}
