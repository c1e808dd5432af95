// A worker, in a browser or in Node. One is kept between solves, with its code compiled and warm.
import { QpError } from "@qp/core";
import { WORKER_SOURCE } from "../generated/worker-source.js";
import type { Reply, Request } from "./protocol.js";

interface Listener {
  onReply(reply: Reply): void;
  onCrash(error: Error): void;
}

interface Host {
  postMessage(request: Request): void;
  terminate(): unknown;
  /** In Node: whether the worker keeps the process alive. */
  ref?(): void;
  unref?(): void;
}

let idle: Thread | undefined;

export class Thread {
  private listener: Listener | undefined;
  private readonly host = (usesWebWorker() ? webWorker : nodeWorker)({
    onReply: (reply) => this.listener?.onReply(reply),
    onCrash: (error) => {
      if (idle === this) idle = undefined;
      this.listener?.onCrash(error);
    },
  });

  static take(): Thread {
    const thread = idle ?? new Thread();
    idle = undefined;
    return thread;
  }

  start(request: Request, listener: Listener): void {
    this.listener = listener;
    this.host.ref?.();
    try {
      this.host.postMessage(request);
    } catch (error) {
      if ((error as Error).name !== "DataCloneError") throw error;
      const message = `solveAsync copies its arguments to a worker, so they must be plain data, not a Proxy or a detached array: ${(error as Error).message}`;
      throw new QpError("wrong-type", message);
    }
  }

  /** For a thread that has answered. */
  release(): void {
    this.listener = undefined;
    this.host.unref?.();
    idle?.terminate();
    idle = this as Thread;
  }

  terminate(): void {
    this.listener = undefined;
    this.host.terminate();
  }
}

/** Deno has both kinds of worker, but only Node's kind can wait idle and still let the process end. */
function usesWebWorker(): boolean {
  const isDeno = "Deno" in globalThis && globalThis.process?.getBuiltinModule !== undefined;
  return typeof Worker === "function" && !isDeno;
}

let scriptUrl: string | undefined;

function webWorker({ onReply, onCrash }: Listener): Host {
  scriptUrl ??= URL.createObjectURL(
    new Blob([WORKER_SOURCE, "qp.serve(self);"], { type: "text/javascript" }),
  );
  const worker = new Worker(scriptUrl, { type: "module" });
  worker.onmessage = ({ data }) => onReply(data);
  worker.onmessageerror = () => onCrash(new Error("The worker's reply could not be read."));
  worker.onerror = (event) => {
    event.preventDefault();
    onCrash(
      new Error(
        event.message ||
          'The worker did not start; a content security policy must allow "worker-src blob:".',
      ),
    );
  };
  return worker;
}

/** Asks for the built-in at run time, so that no bundler sees an import of it. */
function nodeWorker({ onReply, onCrash }: Listener): Host {
  const threads = globalThis.process?.getBuiltinModule?.("node:worker_threads");
  if (threads === undefined) {
    throw new QpError("unsupported", "solveAsync needs Web Workers, or Node 20.16 or later.");
  }
  const start = 'qp.serve(process.getBuiltinModule("node:worker_threads").parentPort);';
  return (
    new threads.Worker(WORKER_SOURCE + start, { eval: true, execArgv: [] })
      .on("message", onReply)
      .on("messageerror", onCrash)
      .on("error", onCrash)
      // Messages and errors come first, so this is heard only if there was neither.
      .on("exit", (code) =>
        onCrash(new Error(`The worker ended with code ${code}, and no answer.`)),
      )
  );
}
