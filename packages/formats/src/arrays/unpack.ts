// Inflation within a limit, and the checksums, which fflate leaves to its caller.
import { Inflate } from "fflate";
import { refuse } from "../notation/values.js";
import { damaged } from "./variable.js";

export const MAX_UNPACKED_BYTES = 2 ** 26;
const HEAD_BYTES = 1024;

/** Stops soon after `enough` bytes. A byte unpacks to a thousand at most, so the steps bound the excess. */
function inflated(packed: Uint8Array, enough: number, step: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  let length = 0;
  const stream = new Inflate((piece) => {
    pieces.push(piece);
    length += piece.length;
  });
  try {
    for (let at = 0; at < packed.length && length < enough; at += step)
      stream.push(packed.subarray(at, at + step), at + step >= packed.length);
  } catch (error) {
    // fflate gives each fault of the data a code.
    if (typeof (error as { code?: unknown }).code !== "number") throw error;
    damaged();
  }
  const whole = new Uint8Array(length);
  pieces.reduce((at, piece) => {
    whole.set(piece, at);
    return at + piece.length;
  }, 0);
  return whole;
}

/** Enough of a variable to tell its name and its size. */
export const unpackHead = (packed: Uint8Array): Uint8Array => inflated(packed, HEAD_BYTES, 128);

/** `length` is what the file says that it unpacks to. */
export function unpack(name: string, packed: Uint8Array, length: number): Uint8Array {
  if (length > MAX_UNPACKED_BYTES) refuse(`${name} unpacks to ${length} bytes, past the limit of 64 MiB`);
  const whole = inflated(packed, length + 1, 8192);
  return whole.length === length ? whole : damaged();
}

export function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let k = 0; k < bytes.length; k++) {
    low = (low + bytes[k]) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}

export function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(256).map((_, byte) => {
    let rest = byte;
    for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? 0xedb88320 : 0);
    return rest;
  });
  let sum = -1;
  for (let k = 0; k < bytes.length; k++) sum = table[(sum ^ bytes[k]) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
}
