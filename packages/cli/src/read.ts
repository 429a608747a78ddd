import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Document, MAX_ARRAY_FILE_BYTES, type ParseOptions, readAny, readDocument } from "@polylaw/formats";
import { InputError } from "@polylaw/numerics";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of its path is not a folder",
  EEXIST: "part of its path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  ERR_FS_FILE_TOO_LARGE: "it is larger than the limit of 2 GiB",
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

export function readBytes<T>(path: string, parse: (bytes: Uint8Array) => T): T {
  try {
    return parse(readFileSync(path));
  } catch (error) {
    throw fileError(path, "read", inFile(path, error));
  }
}

/** Opens the files that a file names, relative to it. Their paths are added to `opened`. */
export function besideFile(path: string, opened: string[] = []): ParseOptions {
  return {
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
  (read: (bytes: Uint8Array, options: ParseOptions) => Document) =>
  async <Result>(path: string, flags: object, job: InputJob<Result>): Promise<Result> => {
    const paths = [path];
    const { value, locate } = readBytes(path, (bytes) => read(bytes, besideFile(path, paths)));
    try {
      return await job(value, paths);
    } catch (error) {
      // A flag may have a key's name.
      const located = error instanceof InputError && !(error.field in flags) ? locate(error) : error;
      throw (located as InputError).line === undefined ? error : inFile(path, located);
    }
  };

/** For a file that a user wrote. A complaint about one of its fields gains the file and the line. */
export const withStated = reading(readDocument);
/** The same, or for a file that Polylaw wrote. */
export const withAny = reading(readAny);
