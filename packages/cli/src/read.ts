import { closeSync, openSync, readFileSync, readSync, realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  type ByteStream,
  type Document,
  MAX_ARRAY_FILE_BYTES,
  type ParseOptions,
  PIECE_BYTES,
  readAny,
  readDocument,
  statedBytes,
} from "@polylaw/formats";
import { InputError, type JobOptions } from "@polylaw/numerics";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of its path is not a folder",
  EEXIST: "part of its path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would pass the limit on a file's size",
};

/** A file system's error, as one about the user's path. Other errors pass. */
export function fileError(path: string, verb: "read" | "written", error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  return typeof code === "string" ? new InputError(path, `cannot be ${verb}: ${CAUSES[code] ?? message}`) : error;
}

/** Puts a file's name, and any line, before a complaint about its contents. Other errors pass. */
export function inFile(path: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const line = error.line === undefined || error.field.startsWith("line ") ? "" : `line ${error.line}: `;
  return new InputError(path, line + error.message);
}

function nextPiece(descriptor: number): Uint8Array {
  const piece = Buffer.allocUnsafe(PIECE_BYTES);
  let length = 0;
  // A pipe gives a little at a time.
  for (let count = -1; count !== 0 && length < PIECE_BYTES; length += count)
    count = readSync(descriptor, piece, length, PIECE_BYTES - length, null);
  return piece.subarray(0, length);
}

type Listener = (piece: Uint8Array) => void;

function* laterPieces(descriptor: number, onPiece?: Listener): Generator<Uint8Array> {
  try {
    for (let piece = nextPiece(descriptor); piece.length > 0; piece = nextPiece(descriptor)) {
      onPiece?.(piece);
      yield piece;
    }
  } catch (error) {
    throw fileError("", "read", error);
  }
}

/** `onPiece` hears each piece before the parser does. */
export function readStream<T>(path: string, parse: (stream: ByteStream) => T, onPiece?: Listener): T {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const first = nextPiece(descriptor);
    onPiece?.(first);
    return parse({ first, rest: first.length < PIECE_BYTES ? [] : laterPieces(descriptor, onPiece) });
  } catch (error) {
    throw fileError(path, "read", inFile(path, error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** For a file that a user wrote. */
export const readBytes = <T>(path: string, parse: (bytes: Uint8Array) => T): T =>
  readStream(path, (stream) => parse(statedBytes(stream)));

/** Puts a file's name before each warning about it. */
export const warningsOf = (path: string, { onWarning }: JobOptions): Pick<JobOptions, "onWarning"> => ({
  onWarning: (message) => onWarning?.(`${path}: ${message}`),
});

/** Opens the files that a file names, relative to it. Their paths are added to `opened`. */
export function besideFile(path: string, flags: JobOptions, opened: string[] = []): ParseOptions {
  return {
    ...warningsOf(path, flags),
    readFile(name) {
      try {
        const target = resolve(dirname(realpathSync(path)), name.replaceAll("\\", "/"));
        const facts = statSync(target);
        if (!facts.isFile()) throw new InputError("", "is not a regular file");
        if (facts.size > MAX_ARRAY_FILE_BYTES) throw new InputError("", "is larger than the limit of 256 MiB");
        opened.push(target);
        return readFileSync(target);
      } catch (error) {
        throw fileError("", "read", error);
      }
    },
  };
}

/** Runs a job on a file's contents. It is given the paths that were read, which it must not write over. */
export type InputJob<Result> = (value: unknown, paths: readonly string[]) => Promise<Result> | Result;

export const reading =
  (read: (stream: ByteStream, options: ParseOptions) => Document) =>
  async <Result>(path: string, flags: JobOptions, job: InputJob<Result>): Promise<Result> => {
    const paths = [path];
    const { value, locate } = readStream(path, (stream) => read(stream, besideFile(path, flags, paths)));
    try {
      return await job(value, paths);
    } catch (error) {
      // A flag may have a key's name.
      const located = error instanceof InputError && !(error.field in flags) ? locate(error) : error;
      throw (located as InputError).line === undefined ? error : inFile(path, located);
    }
  };

/** For a file that a user wrote. A complaint about one of its fields gains the file and the line. */
export const withStated = reading((stream, options) => readDocument(statedBytes(stream), options));
/** The same, or for a file that Polylaw wrote. */
export const withAny = reading(readAny);
