import { QpError } from "@qp/core";

/** Runs tasks somewhere else. A task and its outcome are bytes: data, never code. */
export interface Executor {
  /** How many tasks it can run at once, as of now: 0 while nobody is there to run them. */
  concurrency(): Promise<number>;
  /**
   * Resolves once, with the outcome, even if the task had to be run twice. After an abort it
   * settles promptly: with what the task has done so far, or by rejecting.
   */
  run(task: Uint8Array, signal: AbortSignal): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** Where and for how long parallel work runs. */
export interface ParallelSettings {
  /** The threads to start for this call. Default: one for each core. */
  threads?: number;
  /** An executor to use in place of threads of its own. The caller closes it. */
  executor?: Executor;
  /** Stops the work, as `shouldStop` does. */
  signal?: AbortSignal;
}

export function requireThreadCount(threads: number): void {
  if (Number.isInteger(threads) && threads >= 1) return;
  const message = `The setting threads must be a whole number, at least 1, but is ${threads}.`;
  throw new QpError("bad-setting", message, { field: "threads" });
}
