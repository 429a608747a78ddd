// Embeds highs and its wasm in a source file that needs nothing from Node, so that bundlers need no set-up.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const { outputFiles } = await build({
  stdin: {
    contents: 'export { default as start } from "highs"; export { default as base64 } from "highs/runtime";',
    resolveDir: fileURLToPath(new URL(".", import.meta.url)),
  },
  bundle: true,
  write: false,
  minify: true,
  format: "iife",
  globalName: "highs",
  platform: "neutral",
  target: "es2022",
  loader: { ".wasm": "base64" },
  // It then never takes its path for Node, which only finds and reads files.
  define: { "globalThis.process": "undefined", "import.meta.url": '""' },
  plugins: [
    {
      name: "without-node",
      setup(plugin) {
        plugin.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: "empty" }));
        plugin.onLoad({ filter: /^/, namespace: "empty" }, () => ({ contents: "" }));
      },
    },
  ],
});

const licence = readFileSync(new URL("../LICENSE", import.meta.resolve("highs")), "utf8");
writeFileSync(
  new URL("src/sparse/highs.generated.ts", import.meta.url),
  `// @ts-nocheck
/*! highs\n\n${licence}*/
${outputFiles[0].text}
export const start: (options: object) => Promise<unknown> = highs.start;
export const base64: string = highs.base64;
`,
);
