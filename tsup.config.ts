// The build of every package and app, run from the package's own folder.
// A library's entry points are the keys of its `exports`: "./name" is built from src/name.ts.
// An app's entry points are the files directly under src/bin.
import { readFileSync, rmSync } from "node:fs";
import type { Plugin } from "esbuild";
import { defineConfig, type Options } from "tsup";

const manifest: {
  name: string;
  exports?: Record<string, unknown>;
} = JSON.parse(readFileSync("package.json", "utf8"));

// CommonJS output has no shared chunks, so each entry would get its own copy of a class, and
// `instanceof` would fail between them. An import of the internal entry therefore stays an import.
const shareInternalEntry: Plugin = {
  name: "share-internal-entry",
  setup(build) {
    const path = build.initialOptions.format === "cjs" ? "./internal.cjs" : "./internal.js";
    build.onResolve({ filter: /^\.\/internal\.js$/ }, () => ({ path, external: true }));
  },
};

const shared: Options = { tsconfig: "../../tsconfig.base.json", target: "es2022" };

function library(exports: Record<string, unknown>): Options[] {
  const entry = Object.keys(exports)
    .filter((path) => !path.endsWith(".json"))
    .map((path) => (path === "." ? "src/index.ts" : `src/${path.slice(2)}.ts`));
  const needsNode = manifest.name === "@qp/parallel";
  const platform = needsNode ? "node" : "neutral";
  const code: Options = {
    ...shared,
    entry,
    platform,
    shims: needsNode,
    esbuildPlugins: [shareInternalEntry],
  };
  return [
    { ...code, format: "esm" },
    { ...code, format: "cjs" },
    { ...code, format: ["esm", "cjs"], dts: { only: true } },
  ];
}

const app: Options = {
  ...shared,
  entry: ["src/bin/*.ts", "!**/*.test.ts"],
  format: "esm",
  platform: "node",
};

// The builds run at once, so tsup's own `clean` would let one remove the output of another.
rmSync("dist", { recursive: true, force: true });

export default defineConfig(manifest.exports ? library(manifest.exports) : app);
