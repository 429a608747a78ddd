// Follows a page of the manual as a reader would.
import { readFileSync } from "node:fs";
import { expect } from "vitest";

export function blocksOf(path) {
  const blocks = readFileSync(path, "utf8").matchAll(/(?:Write `([\w.-]+)`:\n\n)?^```(\w+)\n(.*?)^```$/gms);
  return [...blocks].map(([, name, language, code]) => ({ name, language, code }));
}

/** `shell` runs one line in the folder of `file`, and gives its output. */
export async function follow(blocks, file, shell) {
  let output = "";
  for (const { name, language, code } of blocks) {
    const lines = code.trim().split("\n");
    if (name) file(name, code);
    if (language === "text") for (const line of lines) expect(output).toContain(line);
    if (language !== "sh") continue;
    output = "";
    for (const line of lines) output += await shell(line);
  }
}

/** Expects a program to print what the comment after each `console.log` starts with. */
export function expectPrinted(code, output) {
  const promised = [...code.matchAll(/^console\.log\(.*\/\/ (.*?)(?:, or .*)?$/gm)].map(([, text]) => text);
  expect(output.split("\n").filter(Boolean)).toEqual(promised);
}
