// The installed packages in Bun, Deno and workerd, each from its makers' npm package. They are large,
// so they are installed here and are no dependency of the workspace.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";
import { run, type Scratch } from "./workspace.js";

/** docs/runtimes.md names these versions. */
const RUNTIMES = ["bun@1.5.0", "deno@2.9.6", "workerd@1.20261211.1"];
const COMPATIBILITY_DATE = "2025-01-01";
/** Neither is to look for a newer version of itself, or to report home. */
const OFFLINE = ["DENO_NO_UPDATE_CHECK=1", "DO_NOT_TRACK=1", "NO_COLOR=1"];

/** Defines `trial`, which uses every method, and counts the WebAssembly modules that they start. */
const TRIAL = `
  import { kernelsInUse, solve } from "@qp/solver";
  import { readProblem } from "@qp/formats";
  import { solveAsync } from "@qp/solver/async";

  function trial() {
    const modules = new Set();
    const construct = (Instance, given) => (modules.add(given[0]), new Instance(...given));
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct });
    // A cycle of odd length has the fractional cover n/2, and the whole cover (n + 1)/2.
    const rows = (n) => Array.from({ length: n }, (_, i) => "x" + i + " + x" + ((i + 1) % n) + " >= 1");
    const names = (n) => Array.from({ length: n }, (_, j) => "x" + j);
    const text = (n) => ["min", names(n).join(" + "), "st", ...rows(n), "end"].join("\\n");
    const cover = (n) => readProblem(new TextEncoder().encode(text(n))).problem;
    const objectives = [
      solve(cover(5), { method: "dense" }),
      solve(cover(2001), { method: "sparse", presolve: false }),
      solve(cover(2001), { method: "interior", presolve: false }),
      solve({ ...cover(5), integer: [0, 1, 2, 3, 4] }),
    ].map(({ objective }) => Number(objective.toFixed(4)));
    return [...objectives, kernelsInUse(), modules.size].join(" ");
  }`;
const TRIAL_OUTPUT = "2.5 1000.5 1000.5 3 simd 4";

const IN_WORKERS = `
  import { Worker } from "node:worker_threads";
  import { createSolveAsync } from "@qp/solver/async";
  const own = createSolveAsync(() => new Worker(new URL("./own-worker.mjs", import.meta.url)));
  const problem = { H: [[2]], c: [-4], upper: [1.5], integer: [0] };
  console.log(trial(), (await solveAsync(problem)).objective, (await own(problem)).objective);`;

/** `project` gives the folder in which the tarballs are installed. */
export function checkRuntimes(scratch: Scratch, project: () => string): void {
  describe("other runtimes", () => {
    let bin: string;
    beforeAll(async () => {
      bin = join(await scratch.install(...RUNTIMES), "node_modules/.bin");
    });
    const start = (folder: string, name: string, ...args: string[]): Promise<string> =>
      run(folder, "env", ...OFFLINE, name === "node" ? process.execPath : join(bin, name), ...args);

    it.each([["node"], ["bun", "--no-install"], ["deno", "run", "--allow-read"]])(
      "%s solves on every kernel, and in both kinds of worker, and then exits",
      async (name, ...flags) => {
        const worker = 'import { serveSolves } from "@qp/solver/worker"; serveSolves();';
        writeFileSync(join(project(), "own-worker.mjs"), worker);
        writeFileSync(join(project(), "trial.mjs"), TRIAL + IN_WORKERS);
        expect(await start(project(), name, ...flags, "trial.mjs")).toBe(`${TRIAL_OUTPUT} -3 -3\n`);
      },
    );

    it.each([
      ["on every kernel, under its export condition", ["workerd"], TRIAL_OUTPUT],
      ["on the TypeScript kernels without it", [], TRIAL_OUTPUT.replace("simd 4", "portable 0")],
    ])("workerd solves %s", async (_, conditions, expected) => {
      const folder = scratch.project();
      const contents = `${TRIAL}
        export default { async test() {
          console.log(trial(), await solveAsync({ c: [1] }).catch((error) => error.code));
        } };`;
      // As Wrangler does, this leaves each .wasm file a module of its own.
      buildSync({
        stdin: { contents, resolveDir: project() },
        bundle: true,
        format: "esm",
        conditions,
        loader: { ".wasm": "copy" },
        outfile: join(folder, "main.js"),
      });
      writeFileSync(join(folder, "config.capnp"), workerdConfig(folder));
      expect(await start(folder, "workerd", "test", "config.capnp")).toContain(
        `${expected} unsupported`,
      );
    });
  });
}

function workerdConfig(folder: string): string {
  const kernels = readdirSync(folder).filter((file) => file.endsWith(".wasm"));
  const modules = [
    '(name = "main.js", esModule = embed "main.js")',
    ...kernels.map((file) => `(name = "${file}", wasm = embed "${file}")`),
  ];
  const worker = `(modules = [${modules.join(", ")}], compatibilityDate = "${COMPATIBILITY_DATE}")`;
  return `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = ${worker})]);`;
}
