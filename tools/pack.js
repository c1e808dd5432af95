// Packs each built library, and the command, as qp-NAME.tgz in the given folder: by default tarballs/.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import process from "node:process";

const root = resolve(import.meta.dirname, "..");
const destination = resolve(process.argv[2] ?? join(root, "tarballs"));
const pnpm = join(root, "node_modules/pnpm/bin/pnpm.cjs");
const libraries = readdirSync(join(root, "packages")).map((name) => join("packages", name));

mkdirSync(destination, { recursive: true });
for (const folder of [...libraries, "apps/cli"]) {
  const tarball = join(destination, `qp-${basename(folder)}.tgz`);
  execFileSync(process.execPath, [pnpm, "pack", "--out", tarball], { cwd: join(root, folder) });
}
process.stdout.write(`Install them together, with: npm install ${join(destination, "*.tgz")}\n`);
