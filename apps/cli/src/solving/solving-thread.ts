// The main thread's side of a solve. The first Ctrl-C asks the solver to stop; a later one quits.
import { Worker } from "node:worker_threads";
import { Exit } from "../exit-codes.js";
import { InputError } from "../input-error.js";
import type { LogFiles } from "./log-files.js";
import type { ProgressLine } from "./progress-line.js";
import type { Job, News, Outcomes } from "./protocol.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Under npx one key press arrives twice: from the terminal, and passed on by the parent. */
const SAME_PRESS_MS = 500;

export class SolvingThread {
  private readonly worker = new Worker(new URL("./solve-worker.js", import.meta.url));
  private readonly stopFlag = new Int32Array(new SharedArrayBuffer(4));
  private readonly crash = new Promise<never>((_, reject) => this.worker.once("error", reject));
  private stoppedAt: number | undefined;

  /** Starts the thread, which loads the solvers while the model is being read. */
  constructor() {
    this.worker.unref();
    this.crash.catch(() => {});
  }

  async run<Given extends Job>(
    job: Given,
    progress?: ProgressLine,
    logs?: LogFiles,
  ): Promise<Outcomes[Given["task"]]> {
    // The handlers stay to the end, so that a late signal cannot cut the saving short.
    for (const signal of SIGNALS) process.on(signal, () => this.interrupt(progress));
    this.worker.ref();
    this.worker.postMessage({ job, stopFlag: this.stopFlag });
    try {
      return (await Promise.race([
        this.crash,
        this.listen(progress, logs),
      ])) as Outcomes[Given["task"]];
    } finally {
      progress?.close();
      void this.worker.terminate();
    }
  }

  private listen(progress?: ProgressLine, logs?: LogFiles): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.worker.on("message", (news: News) => {
        if (news.type === "done") resolve(news.outcome);
        else if (news.type === "refused") reject(new InputError(news.message));
        else if (news.type === "progress") progress?.show(news.text);
        else logs?.write(news.type, news.line);
      });
    });
  }

  private interrupt(progress: ProgressLine | undefined): void {
    Atomics.store(this.stopFlag, 0, 1);
    progress?.showStopping();
    this.stoppedAt ??= performance.now();
    if (performance.now() - this.stoppedAt < SAME_PRESS_MS) return;
    progress?.close();
    process.exit(Exit.interrupted);
  }
}
