import { defineConfig } from "vite";

export default defineConfig({
  // The static build runs from any folder of any server.
  base: "./",
  worker: { format: "es" },
  // highs finds its wasm beside its own file, and only the worker imports the others.
  optimizeDeps: { exclude: ["highs"], entries: ["index.html", "src/worker.ts"] },
  build: { target: "es2023", chunkSizeWarningLimit: 16_000 },
});
