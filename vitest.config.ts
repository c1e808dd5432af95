// The tests of every package. They import each other's sources, so only the generated kernels and
// the tests that start a process need a build.
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: "@qp/testing", replacement: `${root}tools/testing/src/index.ts` },
      { find: /^@qp\/([^/]+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^@qp\/([^/]+)\/([^/.]+)$/, replacement: `${root}packages/$1/src/$2.ts` },
    ],
  },
  test: {
    include: ["{packages,apps,examples,tools}/**/*.test.ts"],
    testTimeout: 120_000,
    isolate: false,
  },
});
