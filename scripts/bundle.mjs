// Bundles the built workspaces into dist/, so that the root package stands alone.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { jsonSchemaText, SCHEMA_FILE } from "@polylaw/formats";
import { build } from "esbuild";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const common = { bundle: true, format: "esm", platform: "node", target: "es2022", outdir: "dist", logLevel: "warning" };

rmSync("dist", { recursive: true, force: true });
await build({
  ...common,
  entryPoints: {
    index: "packages/cli/dist/index.js",
    polylaw: "packages/cli/dist/main.js",
    "chunks/thread": "packages/cli/dist/thread.js",
  },
  external: Object.keys(dependencies),
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
});
await build({ ...common, entryPoints: { runtime: "packages/runtime/dist/index.js" } });
chmodSync("dist/polylaw.js", 0o755);
writeFileSync(`dist/${SCHEMA_FILE}`, jsonSchemaText());

// Copies the declarations that the entry points reach, with workspace imports made relative.
const reached = new Set(["cli/index.js", "runtime/index.js"]);
for (const module of reached) {
  const declarations = module.replace(/\.js$/, ".d.ts");
  const source = readFileSync(`packages/${declarations.replace("/", "/dist/")}`, "utf8");
  const rewritten = source.replace(/(?<=from |import\()"(?:@polylaw\/(\w+)|(\.[^"]+))"/g, (_, workspace, relative) => {
    const target = workspace ? `${workspace}/index.js` : posix.join(posix.dirname(module), relative);
    reached.add(target);
    return `"./${posix.relative(posix.dirname(module), target)}"`;
  });
  mkdirSync(`dist/types/${posix.dirname(module)}`, { recursive: true });
  writeFileSync(`dist/types/${declarations}`, rewritten);
}
