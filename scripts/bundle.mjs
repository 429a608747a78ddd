// Bundles the built workspaces into dist/, so that the root package stands alone.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { jsonSchemaText, SCHEMA_FILE } from "@polylaw/formats";
import { build } from "esbuild";
import { noticesOf } from "./notices.mjs";

/** Other packages are bundled, since Node is slow to load their many files. These need Node's `require`. */
const EXTERNAL = ["cli-progress", "commander", "node:*"];
const common = {
  bundle: true,
  format: "esm",
  platform: "neutral",
  target: "es2022",
  outdir: "dist",
  logLevel: "warning",
};

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  ...common,
  entryPoints: {
    index: "packages/cli/dist/index.js",
    polylaw: "packages/cli/dist/main.js",
    thread: "packages/cli/dist/thread.js",
  },
  external: EXTERNAL,
  mainFields: ["module", "main"],
  metafile: true,
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
});
await build({ ...common, entryPoints: { runtime: "packages/runtime/dist/index.js" } });
// The checker is one file, which needs nothing but Node.
await build({ ...common, entryPoints: { "polylaw-check": "packages/checker/dist/main.js" }, external: ["node:*"] });
chmodSync("dist/polylaw-check.js", 0o755);
// The build of numerics already holds highs.
writeFileSync("dist/NOTICES.txt", noticesOf(metafile, ["node_modules/highs"]));
chmodSync("dist/polylaw.js", 0o755);
writeFileSync(`dist/${SCHEMA_FILE}`, jsonSchemaText());

// Copies the declarations that the entry points reach, with workspace imports made relative.
const IMPORT = /(?<=from |import\()"(?:@polylaw\/(\w+)(?:\/(internal))?|(\.[^"]+))"/g;
const reached = new Set(["cli/index.js", "runtime/index.js"]);
for (const module of reached) {
  const declarations = module.replace(/\.js$/, ".d.ts");
  const source = readFileSync(`packages/${declarations.replace("/", "/dist/")}`, "utf8");
  const rewritten = source.replace(IMPORT, (_, workspace, entry = "index", relative) => {
    const target = workspace ? `${workspace}/${entry}.js` : posix.join(posix.dirname(module), relative);
    reached.add(target);
    return `"./${posix.relative(posix.dirname(module), target)}"`;
  });
  mkdirSync(`dist/types/${posix.dirname(module)}`, { recursive: true });
  writeFileSync(`dist/types/${declarations}`, rewritten);
}
