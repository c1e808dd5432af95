// The build of every package and app, run from the package's own folder.
// A library's entry points are the keys of its `exports`: "./name" is built from src/name.ts.
// An app's entry points are the files directly under src/bin.
// The type declarations are left to tools/declarations.js, which makes those of all packages at once.
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import type { Plugin } from "esbuild";
import { defineConfig, type Options } from "tsup";

const manifest: {
  name: string;
  exports?: Record<string, object | string>;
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

// workerd compiles no WebAssembly at run time, but gives an import of a .wasm file as a compiled module.
const importKernels: Plugin = {
  name: "import-kernels",
  setup(build) {
    const contents =
      'import kernels from "./kernels.wasm"; export const compileKernels = () => kernels;';
    build.onLoad({ filter: /generated[\\/]module\.ts$/ }, () => ({ contents }));
    build.onResolve({ filter: /\.wasm$/ }, ({ path }) => ({ path, external: true }));
  },
};

const shared: Options = { tsconfig: "../../tsconfig.base.json", target: "es2022" };

function library(exports: Record<string, object | string>): Options[] {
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
  const workerd: Options = {
    ...code,
    format: "esm",
    outDir: "dist/workerd",
    esbuildPlugins: [shareInternalEntry, importKernels],
    onSuccess: async () => copyFileSync("src/generated/kernels.wasm", "dist/workerd/kernels.wasm"),
  };
  const hasKernels = Object.values(exports).some((entry) =>
    Object.hasOwn(Object(entry), "workerd"),
  );
  return [{ ...code, format: "esm" }, { ...code, format: "cjs" }, ...(hasKernels ? [workerd] : [])];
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
