import { defineConfig } from "vitest/config";

// Every package runs vitest from its own folder with this file. The condition resolves workspace packages to their source.
export default defineConfig({
  ssr: { resolve: { conditions: ["arbalest-source", "node"] } },
  test: { include: ["test/**/*.test.ts"], isolate: false, maxWorkers: 1, testTimeout: 120_000, hookTimeout: 120_000 },
});
