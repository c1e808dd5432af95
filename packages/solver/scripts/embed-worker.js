// Bundles the worker, with every solver, into a string. A worker started from a string needs no
// file of its own, so `solveAsync` works under any bundler and from CommonJS.
import { mkdirSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

const { outputFiles } = buildSync({
  entryPoints: ["src/async/serve.ts"],
  tsconfig: "../../tsconfig.json",
  bundle: true,
  minify: true,
  format: "iife",
  globalName: "qp",
  target: "es2022",
  write: false,
});

mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/worker-source.ts",
  `export const WORKER_SOURCE: string = ${JSON.stringify(outputFiles[0].text)};\n`,
);
