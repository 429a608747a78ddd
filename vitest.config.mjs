import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

// Tests import sibling packages from their builds, which Node runs as they are. Coverage needs their sources.
const sources = [
  { find: /^@polylaw\/(\w+)$/, replacement: resolve("packages/$1/src/index.ts") },
  { find: /^@polylaw\/(\w+)\/internal$/, replacement: resolve("packages/$1/src/internal.ts") },
];
const shared = {
  alias: process.argv.includes("--coverage") ? sources : [],
  testTimeout: 300_000,
  hookTimeout: 120_000,
  setupFiles: ["test-support/seed.ts"],
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    coverage: {
      include: ["packages/*/src/**/*.ts"],
      exclude: ["**/*.generated.ts"],
      reportOnFailure: true,
      reporter: ["text-summary", "json-summary", "html"],
    },
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          // Files then share the packages, which are loaded and warmed up once a worker.
          isolate: false,
          include: ["**/*.test.ts"],
          exclude: ["**/node_modules/**", "**/*.system.test.ts"],
        },
      },
      {
        test: {
          ...shared,
          name: "system",
          include: ["**/*.system.test.ts"],
          exclude: ["**/node_modules/**"],
        },
      },
    ],
  },
});
