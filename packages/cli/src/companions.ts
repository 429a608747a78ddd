// Source files that a command writes under names of its own choosing, where the user may keep others.
import { existsSync, readFileSync } from "node:fs";
import { InputError } from "@polylaw/numerics";
import { fileError } from "./read.js";

/** The comment that opens the C, the header and the declarations of every version, however it has been indented since. */
const SIGNATURE = /^\s*\/[/*][\s*]*(A controller, written by Polylaw\.|Written by Polylaw\. The header says)/;

/** Refuses to replace a file that Polylaw did not write. */
export function checkReplaceable(path: string): void {
  try {
    if (existsSync(path) && !SIGNATURE.test(readFileSync(path, "utf8")))
      throw new InputError(path, "was not written by Polylaw, and would be lost; move it, or give another --output");
  } catch (error) {
    throw fileError(path, "read", error);
  }
}
