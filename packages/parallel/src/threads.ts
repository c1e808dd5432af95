// The default executor: a pool of worker threads. A busy thread takes no message, so each task has
// a flag in shared memory that asks it to stop.
import { availableParallelism } from "node:os";
import type { Piscina } from "piscina";
import { requireThreadCount, type Executor } from "./executor.js";

/** What a thread is handed. */
export interface ThreadTask {
  task: Uint8Array;
  stopFlag: Int32Array;
  /** The most seconds for any one solve. */
  timeLimit?: number;
}

const ownThreads = new WeakSet<Executor>();

/** An executor on this many threads, which start at once and stay until it is closed. */
export function threadExecutor(threads = availableParallelism()): Executor {
  return startThreads(threads);
}

/** Whether the executor's outcomes come from this process, and so are as good as those of `solve`. */
export function isOwnThreads(executor: Executor): boolean {
  return ownThreads.has(executor);
}

export function startThreads(threads: number, timeLimit?: number): Executor {
  requireThreadCount(threads);
  // By way of the package's root, so that the built file is found from the sources too.
  const filename = new URL("../dist/thread.cjs", import.meta.url).href;
  const pool: Promise<Piscina<ThreadTask, Uint8Array>> = import("piscina").then(
    ({ Piscina }) =>
      new Piscina({ filename, name: "perform", minThreads: threads, maxThreads: threads }),
  );
  // A pool that cannot start fails its tasks; that must not also be an unhandled rejection.
  pool.then((started) => started.on("error", () => {})).catch(() => {});
  const executor: Executor = {
    concurrency: async () => threads,
    async run(task, signal) {
      const stopFlag = new Int32Array(new SharedArrayBuffer(4));
      const stop = (): void => void Atomics.store(stopFlag, 0, 1);
      if (signal.aborted) stop();
      signal.addEventListener("abort", stop);
      try {
        return await (await pool).run({ task, stopFlag, timeLimit });
      } finally {
        signal.removeEventListener("abort", stop);
      }
    },
    close: async () => (await pool).destroy(),
  };
  ownThreads.add(executor);
  return executor;
}
