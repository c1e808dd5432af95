// What the repository itself promises: an install from git, separate versions, and stable types.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, it } from "vitest";
import { LIBRARIES, PACKAGES, ROOT, run, Scratch, tool } from "./workspace.js";

const scratch = new Scratch();
afterAll(() => scratch.remove());

it("gives a working command through npm install git+file", async () => {
  const commit = (await run(ROOT, "git", "rev-parse", "HEAD")).trim();
  const project = await scratch.install(`git+${pathToFileURL(ROOT)}#${commit}`);
  const output = await run(
    project,
    "node_modules/.bin/qp",
    "solve",
    join(ROOT, "examples/integer-qp.json"),
    "--json",
  );
  expect(JSON.parse(output).objective).toBeCloseTo(-1847518, 3);
});

it("versions a change to @qp/report without touching what does not depend on it", async () => {
  const copy = scratch.project();
  const manifests = PACKAGES.map(({ folder }) => `${folder}/package.json`);
  for (const file of [
    ...manifests,
    "package.json",
    "pnpm-workspace.yaml",
    ".changeset/config.json",
  ]) {
    cpSync(join(ROOT, file), join(copy, file));
  }
  writeFileSync(join(copy, ".changeset/trial.md"), '---\n"@qp/report": major\n---\n\nA trial.\n');
  await run(copy, tool("changeset"), "version");
  const version = (root: string, k: number) =>
    JSON.parse(readFileSync(join(root, manifests[k]), "utf8")).version;
  const changed = PACKAGES.filter((_, k) => version(copy, k) !== version(ROOT, k));
  expect(changed.map(({ name }) => name)).toEqual(["@qp/report", "@qp/cli"]);
});

/** A declaration file and the chunks that it imports, without comments, private members or hashes. */
function publicTypes(folder: string, entry: string): string {
  const text = readFileSync(join(ROOT, folder, "dist", `${entry}.d.ts`), "utf8");
  const chunks = [...text.matchAll(/ from '\.\/(.*)\.js'/g)].map(([, chunk]) => chunk);
  const own = text
    .replace(/^ *(\/\*\*[^]*?\*\/|private .*)\n/gm, "")
    .replace(/-[\w-]{8}\.js'/g, ".js'");
  return [own, ...[...new Set(chunks)].map((chunk) => publicTypes(folder, chunk))].join("\n");
}

it.each(LIBRARIES)("$name has the public types of its snapshot", async ({ folder, exports }) => {
  const entries = Object.keys(exports ?? {}).filter((path) => !path.endsWith(".json"));
  const types = entries.map(
    (path) => `// ${path}\n${publicTypes(folder, path === "." ? "index" : path.slice(2))}`,
  );
  await expect(types.join("\n")).toMatchFileSnapshot(join(ROOT, "api", `${basename(folder)}.txt`));
});
