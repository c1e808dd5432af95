// The default executor: a pool of worker threads. A busy thread takes no message, so each task has
// a flag in shared memory that asks it to stop.
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { MessagePort } from "node:worker_threads";
import type { Piscina } from "piscina";
import { requireThreadCount, type Executor } from "./executor.js";

/** What a thread is handed. */
export interface ThreadTask {
  task: Uint8Array;
  stopFlag: Int32Array;
  /** The most seconds for any one solve. */
  timeLimit?: number;
  /** For messages while the task runs. */
  port?: MessagePort;
}

/** An executor on this many threads, which start at once and stay until it is closed. */
export function threadExecutor(threads = availableParallelism()): Executor {
  const pool = new ThreadPool(threads);
  // Unlike the pool's own methods, these may be taken off their object.
  const executor: Executor = {
    concurrency: () => pool.concurrency(),
    run: (task, signal) => pool.run(task, signal),
    close: () => pool.close(),
  };
  ownThreads.add(executor);
  return executor;
}

const ownThreads = new WeakSet<Executor>();

/** Whether the executor's outcomes come from this process, and so are as good as those of `solve`. */
export function isOwnThreads(executor: Executor): boolean {
  return executor instanceof ThreadPool || ownThreads.has(executor);
}

/** It starts, and hands a task to a free thread, without a turn of the event loop. */
export class ThreadPool implements Executor {
  private readonly pool: Piscina<ThreadTask, Uint8Array>;

  constructor(
    private readonly threads: number,
    private readonly timeLimit?: number,
  ) {
    requireThreadCount(threads);
    // Loaded only now, since that takes longer than an easy solve.
    const piscina = createRequire(import.meta.url)("piscina") as { Piscina: typeof Piscina };
    // By way of the package's root, so that the built file is found from the sources too.
    const filename = new URL("../dist/thread.cjs", import.meta.url).href;
    const size = { minThreads: threads, maxThreads: threads };
    this.pool = new piscina.Piscina({ filename, name: "perform", ...size });
    // A thread that cannot start fails its tasks; that must not also be an unhandled error.
    this.pool.on("error", () => {});
  }

  async concurrency(): Promise<number> {
    return this.threads;
  }

  async run(task: Uint8Array, signal: AbortSignal, port?: MessagePort): Promise<Uint8Array> {
    const { pool, timeLimit } = this;
    const stopFlag = new Int32Array(new SharedArrayBuffer(4));
    const stop = (): void => void Atomics.store(stopFlag, 0, 1);
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    try {
      return await pool.run({ task, stopFlag, timeLimit, port }, { transferList: port && [port] });
    } finally {
      signal.removeEventListener("abort", stop);
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
