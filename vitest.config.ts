import { defineConfig } from "vitest/config";
import { ClaimsReporter } from "./spec/claims/reporter.js";

// Files share a worker's module cache, so mathjs is imported once a worker and not once a file.
// The timeouts only catch hangs: no test measures time.
const shared = { isolate: false, setupFiles: ["spec/support/setup.ts"], testTimeout: 600_000 };

export default defineConfig({
  test: {
    maxWorkers: "100%",
    reporters: ["default", new ClaimsReporter()],
    projects: [
      {
        test: {
          ...shared,
          name: "spec",
          include: ["spec/**/*.test.ts"],
          exclude: ["spec/external/**"],
        },
      },
      { test: { ...shared, name: "proofs", include: ["proofs/**/*.test.ts"] } },
      {
        test: {
          ...shared,
          name: "external",
          include: ["spec/external/**/*.test.ts"],
          hookTimeout: 600_000,
        },
      },
    ],
    coverage: {
      include: ["src/**/*.ts"],
      reporter: ["text", "html"],
      thresholds: { lines: 95, branches: 90 },
    },
  },
});
