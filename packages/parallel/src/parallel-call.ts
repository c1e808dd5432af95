// What one parallel call holds while it lasts: its executor, and the caller's ways of stopping it.
import { setMaxListeners } from "node:events";
import { QpError } from "@qp/core";
import { requireThreadCount, type Executor, type ParallelSettings } from "./executor.js";
import { threadExecutor } from "./threads.js";

const POLL_MS = 20;

export function checkParallelSettings({ threads, executor }: ParallelSettings): void {
  if (threads === undefined) return;
  requireThreadCount(threads);
  if (executor === undefined) return;
  throw new QpError("bad-setting", "Give either threads or an executor, not both.", {
    field: "threads",
  });
}

export class ParallelCall {
  readonly executor: Executor;
  /** What `shouldStop` threw, if it did. */
  private thrown: { error: unknown } | undefined;
  private readonly controller = new AbortController();
  private readonly timer: NodeJS.Timeout;

  /** `shouldStop` is polled until the call is closed. */
  constructor(
    private readonly settings: ParallelSettings,
    shouldStop: (() => boolean) | undefined,
  ) {
    this.executor = settings.executor ?? threadExecutor(settings.threads);
    setMaxListeners(0, this.signal);
    const poll = (): void => {
      try {
        if (settings.signal?.aborted || shouldStop?.()) this.stop();
      } catch (error) {
        this.thrown ??= { error };
        this.stop();
      }
    };
    this.timer = setInterval(poll, POLL_MS).unref();
    poll();
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  stop(): void {
    this.controller.abort();
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.stop();
    if (this.settings.executor === undefined) await this.executor.close();
    if (this.thrown) throw this.thrown.error;
  }
}
