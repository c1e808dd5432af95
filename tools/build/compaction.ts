// What makes `solveDense` smaller in a user's bundle, and a user's minifier does not do: see
// docs/releasing.md. The output keeps its line breaks and the names of its variables.
import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";
import type { Options } from "tsup";
import { State } from "../../packages/core/src/result.js";
import tsconfig from "../../tsconfig.base.json";
import { privateMembers } from "./private-members.js";

/** The packages that `solveDense` bundles. No other package reaches into the objects of the last. */
export const COMPACTED = ["@qp/core", "@qp/dense-la", "@qp/active-set-dense"];

/** The values of `State` are public and fixed, so they can be written in, as a const enum's are. */
const inlineStates: Plugin = {
  name: "inline-states",
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: "ts",
      contents: readFileSync(path, "utf8").replace(/\bState\.(\w+)/g, (text, name: string) =>
        String(State[name as keyof typeof State] ?? text),
      ),
    }));
  },
};

/** A library's build `options`, with the compaction added. */
export function compaction(
  options: Options,
  entries: string[],
  { name, dependencies = {} }: { name: string; dependencies?: object },
): Options {
  return {
    ...options,
    minify: "terser",
    terserOptions: {
      // Functions are not inlined, since that can put a closure in a hot loop.
      compress: { ecma: 2020, passes: 2, hoist_funs: true, inline: 0, reduce_funcs: false },
      mangle: false,
      format: { beautify: true, indent_level: 2, preserve_annotations: true },
    },
    esbuildPlugins: [...(options.esbuildPlugins ?? []), inlineStates],
    esbuildOptions(esbuild) {
      // Otherwise an import that held only `State` would be left behind, empty.
      const compilerOptions = { ...tsconfig.compilerOptions, verbatimModuleSyntax: false };
      Object.assign(esbuild, { tsconfig: undefined, tsconfigRaw: { compilerOptions } });
      if (name !== COMPACTED.at(-1)) return;
      esbuild.mangleProps = privateMembers(entries, Object.keys(dependencies));
    },
  };
}
