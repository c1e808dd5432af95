// The root's `prepare` script, which lets `npm install git+…` give the command and the library. npm
// knows nothing of the workspace, so both are bundled straight from the sources into dist/; the root's
// dev dependencies hold all that this needs. Under pnpm the ordinary build does the job instead.
import { exec } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { promisify } from "node:util";

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** The source of each of the root's `exports`. */
const LIBRARY = {
  index: "@qp/solver",
  async: "@qp/solver/async",
  worker: "@qp/solver/worker",
  "lp-solver": "@qp/solver/lp-solver",
  formats: "@qp/formats",
  options: "@qp/options",
  report: "@qp/report",
};

const SHARED = { tsconfig: "tsconfig.json", bundle: true, splitting: true, format: "esm" };

/** The solver comes last, since the worker that it embeds holds all the kernels. */
async function generate() {
  const run = (name) => {
    const cwd = join("packages", name);
    const command = manifestOf(cwd).scripts.generate;
    return command && promisify(exec)(command, { cwd });
  };
  await Promise.all(
    readdirSync("packages")
      .filter((name) => name !== "solver")
      .map(run),
  );
  await run("solver");
}

async function bundleCommand({ build }) {
  await build({
    ...SHARED,
    entryPoints: {
      qp: "apps/cli/src/bin/qp.ts",
      "solve-worker": "apps/cli/src/bin/solve-worker.ts",
      internal: "packages/parallel/src/internal.ts",
    },
    // These find files of their own at run time. The first is the root's one dependency.
    external: ["piscina", "bullmq"],
    outdir: "dist",
    platform: "node",
    target: "node20",
    // Bundled CommonJS still calls `require` for Node's own modules.
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  });
  cpSync("packages/parallel/loader", "dist", { recursive: true });
}

async function bundleLibrary({ build }) {
  const outdir = "dist/library";
  await build({ ...SHARED, entryPoints: LIBRARY, outdir, platform: "neutral", target: "es2022" });
  const { emitDeclarations, joinDeclarations } = await import("./declarations.js");
  const files = emitDeclarations(Object.values(LIBRARY));
  for (const [name, text] of await joinDeclarations(files, LIBRARY, resolve("packages")))
    writeFileSync(join(outdir, name), text);
}

if (!process.env.npm_config_user_agent?.startsWith("pnpm")) {
  rmSync("dist", { recursive: true, force: true });
  await generate();
  const esbuild = await import("esbuild");
  await Promise.all([bundleCommand(esbuild), bundleLibrary(esbuild)]);
}
