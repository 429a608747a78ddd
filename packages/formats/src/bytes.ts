// A file's bytes, whole or as they are read.

/** The first piece of a stream has this many bytes, or else is the whole file. */
export const PIECE_BYTES = 2 ** 20;

export interface ByteStream {
  readonly first: Uint8Array;
  /** It can be gone through once. */
  readonly rest: Iterable<Uint8Array>;
}

export type Bytes = Uint8Array | ByteStream;

export const startOf = (bytes: Bytes): Uint8Array => ("first" in bytes ? bytes.first : bytes);

export function* piecesOf(bytes: Bytes): Generator<Uint8Array> {
  yield startOf(bytes);
  if ("rest" in bytes) yield* bytes.rest;
}

/** The pieces as one. It takes no more of them once it has over `enough` bytes. */
export function joined(pieces: Iterable<Uint8Array>, enough = 2 ** 30): Uint8Array {
  const taken: Uint8Array[] = [];
  let length = 0;
  for (const piece of pieces) {
    taken.push(piece);
    length += piece.length;
    if (length > enough) break;
  }
  if (taken.length === 1) return taken[0];
  const whole = new Uint8Array(length);
  let start = 0;
  for (const piece of taken) {
    whole.set(piece, start);
    start += piece.length;
  }
  return whole;
}
