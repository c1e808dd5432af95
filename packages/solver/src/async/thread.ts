// A worker, in a browser or in Node. One is kept between solves, with its code compiled and warm.
import { QpError } from "@qp/core";
import { show } from "@qp/core/internal";
import type { Reply, Request } from "./protocol.js";

interface Listener {
  onReply(reply: Reply): void;
  onCrash(error: Error): void;
}

/** A Web Worker, or a `Worker` of node:worker_threads. */
export interface AnyWorker {
  postMessage(message: unknown): void;
  terminate(): unknown;
  /** In Node: whether the worker keeps the process alive. */
  ref?(): void;
  unref?(): void;
}

/** Starts a worker that calls `serveSolves`. */
export type StartWorker = () => AnyWorker;

interface NodeWorker extends AnyWorker {
  on(event: string, listener: (value: never) => void): unknown;
}

const idle = new WeakMap<StartWorker, Thread>();

export class Thread {
  private listener: Listener | undefined;
  private readonly host: AnyWorker;

  private constructor(private readonly startWorker: StartWorker) {
    const host = (this.host = startWorker());
    if (typeof host?.postMessage !== "function") {
      const message = `The function given to createSolveAsync must return a Worker, but returned ${show(host)}.`;
      throw new QpError("wrong-type", message);
    }
    const listener: Listener = {
      onReply: (reply) => this.listener?.onReply(reply),
      onCrash: (error) => {
        if (idle.get(startWorker) === this) idle.delete(startWorker);
        this.listener?.onCrash(error);
      },
    };
    if ("on" in host) listenToNodeWorker(host as NodeWorker, listener);
    else listenToWebWorker(host as Worker, listener);
  }

  static take(startWorker: StartWorker): Thread {
    const thread = idle.get(startWorker) ?? new Thread(startWorker);
    idle.delete(startWorker);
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
    idle.get(this.startWorker)?.terminate();
    idle.set(this.startWorker, this);
  }

  terminate(): void {
    this.listener = undefined;
    this.host.terminate();
  }
}

function listenToWebWorker(worker: Worker, { onReply, onCrash }: Listener): void {
  worker.onmessage = ({ data }) => onReply(data);
  worker.onmessageerror = () => onCrash(new Error("The worker's reply could not be read."));
  worker.onerror = (event) => {
    event.preventDefault();
    const unexplained =
      'The worker did not start. Its script must load, and a content security policy must allow it: "worker-src blob:" for that of solveAsync.';
    onCrash(new Error(event.message || unexplained));
  };
}

function listenToNodeWorker(worker: NodeWorker, { onReply, onCrash }: Listener): void {
  worker.on("message", onReply);
  worker.on("messageerror", onCrash);
  worker.on("error", onCrash);
  // Messages and errors come first, so this is heard only if there was neither.
  worker.on("exit", (code: number) =>
    onCrash(new Error(`The worker ended with code ${code}, and no answer.`)),
  );
}
