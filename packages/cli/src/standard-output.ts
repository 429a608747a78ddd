import { fstatSync, writeSync } from "node:fs";
import { Writable } from "node:stream";
import { isatty } from "node:tty";

const DESCRIPTOR = 1;

function writeAll(bytes: Uint8Array, _: unknown, done: (error?: Error) => void): void {
  try {
    for (let written = 0; written < bytes.length; ) written += writeSync(DESCRIPTOR, bytes, written);
  } catch (error) {
    done(error as Error);
    return;
  }
  done();
}

/** Standard output, with an error for whatever is not written. Node's own stream to a file passes over a short write. */
export function standardOutput(): NodeJS.WritableStream {
  const facts = fstatSync(DESCRIPTOR);
  const isFile = facts.isFile() || facts.isBlockDevice() || (facts.isCharacterDevice() && !isatty(DESCRIPTOR));
  return isFile ? new Writable({ write: writeAll }) : process.stdout;
}
