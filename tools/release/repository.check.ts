// What the repository itself promises: an install from git, and separate versions.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, it } from "vitest";
import { expectWorkingCommand, PACKAGES, ROOT, run, Scratch, tool } from "./workspace.js";

const scratch = new Scratch();
afterAll(() => scratch.remove());

it("gives a working command and library, with its types, through npm install git+file", async () => {
  const commit = (await run(ROOT, "git", "rev-parse", "HEAD")).trim();
  const project = await scratch.install(`git+${pathToFileURL(ROOT)}#${commit}`);
  await expectWorkingCommand(project);

  const entries = Object.keys(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).exports);
  const source = `${entries.map((path, k) => `import * as all${k} from "qp${path.slice(1)}";`).join("\n")}
    import { QpError, solve } from "qp";
    import { solveAsync } from "qp/async";
    import { readProblem } from "qp/formats";
    const { problem } = readProblem("max\\n x\\nst\\n 2 x <= 7\\ngeneral\\n x\\nend");
    // @ts-expect-error: a problem is an object.
    const refusal = await solveAsync(7).catch((error) => error instanceof QpError);
    console.log(solve(problem).objective, (await solveAsync(problem)).objective, refusal);`;
  for (const file of ["use.mjs", "use.mts"]) writeFileSync(join(project, file), source);
  expect(await run(project, process.execPath, "use.mjs")).toBe("3 3 true\n");
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--skipDefaultLibCheck"];
  await run(project, tool("tsc"), ...flags, "use.mts");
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
