// Files are written whole or not at all: first beside their places, and then renamed together.

import { accessSync, constants, existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, stopPolling } from "@polylaw/numerics/internal";
import { fileError } from "./read.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

/** Refuses, before any long work, a place that cannot be written or that holds the input. */
export function checkWritable(path: string, inputs: readonly string[] = []): void {
  try {
    if (path === "" || /[\\/]$/.test(path) || (existsSync(path) && !statSync(path).isFile())) {
      throw new InputError(path || "--output", "cannot be written: it is not the name of a regular file");
    }
    if (inputs.map(realPath).includes(realPath(path))) throw new InputError(path, "is the input, which would be lost");
    let folder = dirname(realPath(path));
    while (!existsSync(folder)) folder = dirname(folder);
    if (!statSync(folder).isDirectory())
      throw new InputError(path, "cannot be written: part of its path is not a folder");
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw fileError(path, "written", error);
  }
}

export async function writeWhole(files: Record<string, Uint8Array | Iterable<string | Uint8Array>>): Promise<void> {
  // The work is done, and the time limit must not lose it.
  stopPolling();
  const drafts: { draft: string; target: string }[] = [];
  const discard = (): void => {
    for (const { draft } of drafts) rmSync(draft, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  // With the handlers gone, the signal ends the process as it would have.
  const interrupt = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  let current = "";
  try {
    for (const [path, contents] of Object.entries(files)) {
      current = path;
      const target = realPath(path);
      const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${process.pid}.part`);
      mkdirSync(dirname(target), { recursive: true });
      drafts.push({ draft, target });
      await writeFile(draft, contents, { flush: true });
    }
    for (const { draft, target } of drafts) renameSync(draft, target);
  } catch (error) {
    throw fileError(current, "written", error);
  } finally {
    discard();
  }
}
