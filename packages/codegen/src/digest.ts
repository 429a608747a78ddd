// The SHA-256 by which a C header names its controller's file. It is as `sha256sum` prints it.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

export class Digest {
  private readonly hash = sha256.create();

  add(piece: string | Uint8Array): void {
    this.hash.update(typeof piece === "string" ? utf8ToBytes(piece) : piece);
  }

  /** Nothing can be added after it. */
  finish(): string {
    return bytesToHex(this.hash.digest());
  }
}

export function digestOf(pieces: Iterable<string | Uint8Array>): string {
  const digest = new Digest();
  for (const piece of pieces) digest.add(piece);
  return digest.finish();
}
