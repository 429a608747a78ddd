// Compiles assembly/ and embeds the module in a source file, so that bundlers need no set-up, with its exports' names.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const root = fileURLToPath(new URL("../..", import.meta.url));
const flags = "--runtime stub --enable simd --use abort= --optimizeLevel 3 --shrinkLevel 0 --noAssert".split(" ");
// Function names make profiles readable.
if (process.env.POLYLAW_KERNEL_NAMES) flags.push("--debug");

const { error } = await asc.main(["assembly/index.ts", "--baseDir", root, "--outFile", "kernels.wasm", ...flags], {
  stderr: process.stderr,
  writeFile(name, contents) {
    if (!name.endsWith(".wasm")) return;
    const base64 = Buffer.from(contents).toString("base64");
    const entryPoints = WebAssembly.Module.exports(new WebAssembly.Module(contents))
      .filter(({ kind }) => kind === "function")
      .map((entryPoint) => JSON.stringify(entryPoint.name));
    writeFileSync(
      new URL("src/binary.generated.ts", import.meta.url),
      `export const BINARY: string = "${base64}";\nexport type EntryPoint = ${entryPoints.join(" | ")};\n`,
    );
  },
});
if (error) throw error;
