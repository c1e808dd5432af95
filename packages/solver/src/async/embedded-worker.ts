// The worker of `solveAsync`. It starts from a string that holds the whole solver, so it needs no file.
import { QpError } from "@qp/core";
import { WORKER_SOURCE } from "../generated/worker-source.js";
import type { AnyWorker } from "./thread.js";

let scriptUrl: string | undefined;

export function startEmbeddedWorker(): AnyWorker {
  const script = `${WORKER_SOURCE}qp.serveSolves();`;
  if (usesWebWorker()) {
    scriptUrl ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    return new Worker(scriptUrl, { type: "module" });
  }
  // The built-in is asked for at run time, so that no bundler sees an import of it.
  const threads = globalThis.process?.getBuiltinModule?.("node:worker_threads");
  if (threads === undefined) {
    throw new QpError("unsupported", "solveAsync needs Web Workers, or Node 20.16 or later.");
  }
  return new threads.Worker(script, { eval: true, execArgv: [] });
}

/** Deno has both kinds of worker, but only Node's kind can wait idle and still let the process end. */
function usesWebWorker(): boolean {
  const isDeno = "Deno" in globalThis && globalThis.process?.getBuiltinModule !== undefined;
  return typeof Worker === "function" && !isDeno;
}
