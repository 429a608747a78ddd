import { defineConfig } from "vite";

export default defineConfig({
  // The static build runs from any folder of any server.
  base: "./",
  worker: { format: "es" },
  // Only the worker imports some dependencies.
  optimizeDeps: { entries: ["index.html", "src/worker.ts"] },
  build: { target: "es2023", chunkSizeWarningLimit: 16_000 },
});
