// The root's `prepare` script, which lets `npm install git+…` give a working `qp`. npm knows nothing
// of the workspace, so the command is bundled straight from the sources into dist/; the root's dev
// dependencies hold all that this needs. Under pnpm the ordinary build does the job instead.
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import process from "node:process";

if (!process.env.npm_config_user_agent?.startsWith("pnpm")) {
  execFileSync(process.execPath, ["scripts/generate.js"], {
    cwd: "packages/dense-la",
    stdio: "inherit",
  });
  const { buildSync } = await import("esbuild");
  buildSync({
    entryPoints: {
      qp: "apps/cli/src/bin/qp.ts",
      "solve-worker": "apps/cli/src/bin/solve-worker.ts",
      internal: "packages/parallel/src/internal.ts",
    },
    // These find files of their own at run time. The first is the root's one dependency.
    external: ["piscina", "bullmq"],
    outdir: "dist",
    tsconfig: "tsconfig.json",
    bundle: true,
    splitting: true,
    platform: "node",
    format: "esm",
    target: "node20",
    // Bundled CommonJS still calls `require` for Node's own modules.
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  });
  cpSync("packages/parallel/loader", "dist", { recursive: true });
}
