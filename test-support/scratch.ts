import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** A folder that lasts for one test. Returns a function that gives a path in it, and writes any contents there. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "polylaw-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return (name = "", contents = undefined) => {
    const path = join(folder, name);
    if (contents !== undefined) writeFileSync(path, typeof contents === "string" ? contents : JSON.stringify(contents));
    return path;
  };
}
