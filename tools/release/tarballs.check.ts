// Packs every package, installs the tarballs with npm, and uses them as a stranger would.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { buildSync } from "esbuild";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { checkRuntimes } from "./runtimes.js";
import { expectWorkingCommand, LIBRARIES, PACKAGES, ROOT, run, Scratch } from "./workspace.js";

const scratch = new Scratch();
const store = scratch.project();
const tarball = (name: string) => join(store, `qp-${name.slice("@qp/".length)}.tgz`);
let project: string;

beforeAll(async () => {
  await run(ROOT, process.execPath, "tools/pack.js", store);
  project = await scratch.install(...PACKAGES.map(({ name }) => tarball(name)));
});
afterAll(() => scratch.remove());

function runScript(folder: string, file: string, source: string) {
  writeFileSync(join(folder, file), source);
  return run(folder, process.execPath, file);
}

/** Runs a program, which must print what the comment after each `console.log` says. */
async function expectToPrintItsComments(folder: string, code: string) {
  const output = await runScript(folder, "example.mjs", code);
  expect(output).not.toBe("");
  for (const [, said] of code.matchAll(/console\.log\(.*\); \/\/ (.*)/g))
    expect(output).toContain(said);
}

function readmeExample(folder: string, name: string): string {
  const readme = readFileSync(join(folder, "node_modules", name, "README.md"), "utf8");
  return /```js\n([^]*?)```/.exec(readme)?.[1] ?? expect.unreachable(`${name} has no example`);
}

/** A package, and all of ours that it needs. */
function closure(name: string): string[] {
  const needs = Object.keys(PACKAGES.find((one) => one.name === name)?.dependencies ?? {});
  return [...new Set([name, ...needs.filter((need) => need.startsWith("@qp/")).flatMap(closure)])];
}

it.each(PACKAGES)("$name passes publint", async ({ name }) => {
  const pack = { tarball: new Uint8Array(readFileSync(tarball(name))).buffer };
  expect((await publint({ pack, strict: true, level: "warning" })).messages).toEqual([]);
});

describe.each(LIBRARIES)("$name", ({ name }) => {
  it("has the right types for ESM, CommonJS and bundlers", async () => {
    const analysis = await checkPackage(createPackageFromTarballData(readFileSync(tarball(name))));
    const problems = analysis.types ? analysis.problems : expect.unreachable("it has no types");
    // TypeScript's node10 resolution is older than `exports`, and so finds no second entry point.
    const isExcused = (problem: object) =>
      "resolutionKind" in problem && problem.resolutionKind === "node10";
    expect(problems.filter((problem) => !isExcused(problem))).toEqual([]);
  });

  it("runs the example of its README", async () => {
    await expectToPrintItsComments(project, readmeExample(project, name));
  });
});

it.each(["@qp/sparse-lu", "@qp/active-set-dense"])(
  "%s runs with only its own dependencies",
  async (name) => {
    const alone = await scratch.install(...closure(name).map(tarball));
    await expectToPrintItsComments(alone, readmeExample(alone, name));
  },
);

it.each([
  ["esm.mjs", 'import { solve } from "@qp/solver"; import { solveAsync } from "@qp/solver/async";'],
  [
    "common.cjs",
    'const { solve } = require("@qp/solver"), { solveAsync } = require("@qp/solver/async");',
  ],
])("solves from %s, here and in a worker", async (file, imports) => {
  const source = `${imports}
    const problem = { H: [[2]], c: [-4], upper: [1.5], integer: [0] };
    solveAsync(problem).then(({ objective }) => console.log(solve(problem).objective, objective));`;
  expect(await runScript(project, file, source)).toBe("-3 -3\n");
});

it.each([
  ["esm.mjs", "const load = (name) => import(name);"],
  ["common.cjs", "const load = require;"],
])("has one QpError in %s, whichever entry throws it", async (file, loader) => {
  const source = `${loader}
    Promise.all(["@qp/core", "@qp/core/internal", "@qp/solver"].map((name) => load(name))).then(
      ([{ QpError, verify }, { validate }, { solve }]) => {
        for (const call of [verify, validate, solve])
          try { call({ c: [NaN] }, { x: [0] }); } catch (error) { console.log(error instanceof QpError); }
      });`;
  expect(await runScript(project, file, source)).toBe("true\ntrue\ntrue\n");
});

const PAGES = [
  "README",
  "packages/solver/README",
  "docs/guide",
  "docs/modelling",
  "docs/recipes",
  "docs/from-lp-solver",
  "docs/dense",
  "docs/from-highs",
  "docs/from-quadprog",
];

it.each(PAGES)("runs the code in %s.md", async (page) => {
  const blocks = [
    ...readFileSync(join(ROOT, `${page}.md`), "utf8").matchAll(/```js\n(import [^]*?)```/g),
  ];
  expect(blocks.length).toBeGreaterThan(0);
  for (const [, code] of blocks) await expectToPrintItsComments(project, code);
});

it("installs a working command, which runs the first line of its README", async () => {
  const readme = readFileSync(join(project, "node_modules/@qp/cli/README.md"), "utf8");
  const line = /```sh\n(.*)/.exec(readme)?.[1];
  expect(await run(project, "sh", "-c", `PATH="node_modules/.bin:$PATH"; ${line}`)).toMatch(
    /\b12\b/,
  );
  await expectWorkingCommand(project);
});

it("compiles no WebAssembly until the first solve", async () => {
  const source = `let modules = 0;
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: (Module, args) => (modules++, new Module(...args)) });
    const { solve } = await import("@qp/solver");
    const atImport = modules;
    solve({ H: [[2]], c: [-4] }, { method: "dense" });
    console.log(atImport, modules > 0);`;
  expect(await runScript(project, "lazy.mjs", source)).toBe("0 true\n");
});

it.each([
  ["solveDense", "@qp/active-set-dense", 50],
  ["solve", "@qp/solver", 250],
  ["serveSolves", "@qp/solver/worker", 250],
  // It must leave out the solver that solveAsync embeds.
  ["createSolveAsync", "@qp/solver/async", 25],
])("bundles %s for a browser within its size", async (name, from, limit) => {
  const stdin = { contents: `export { ${name} } from "${from}";`, resolveDir: project };
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const kilobytes = gzipSync(outputFiles[0].contents).length / 1000;
  console.log(`${name}: ${kilobytes.toFixed(2)} kB, minified and gzipped`);
  expect(kilobytes).toBeLessThanOrEqual(limit);
});

checkRuntimes(scratch, () => project);
