import { defineConfig } from "vite";

export default defineConfig({
  // The static build runs from any folder of any server.
  base: "./",
  worker: { format: "es" },
  // Only the workers import some dependencies.
  optimizeDeps: { entries: ["index.html", "src/workers/build.ts", "src/workers/quick.ts"] },
  build: { target: "es2023", chunkSizeWarningLimit: 16_000 },
});
