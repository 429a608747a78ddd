import { readFileSync } from "node:fs";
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

/** Puts a file's name before a complaint about its contents. Other errors pass. */
export const inFile = (path: string, error: unknown): unknown =>
  error instanceof InputError ? new InputError(path, error.message) : error;

export function readBytes<T>(path: string, parse: (bytes: Uint8Array) => T): T {
  try {
    return parse(readFileSync(path));
  } catch (error) {
    throw fileError(path, "read", inFile(path, error));
  }
}

export const readText = <T>(path: string, parse: (text: string) => T): T =>
  readBytes(path, (bytes) => parse(new TextDecoder().decode(bytes)));
