// The checks of what is shipped. They need a build, the npm registry and Chromium.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{apps,tools}/**/*.check.ts"],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 3,
  },
});
