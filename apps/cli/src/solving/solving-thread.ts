// The main thread's side of a solve.
import { Worker } from "node:worker_threads";
import { InputError } from "../input-error.js";
import { onInterrupt } from "../signals.js";
import type { LogFiles } from "./log-files.js";
import type { ProgressLine } from "./progress-line.js";
import type { Job, News, Outcomes } from "./protocol.js";

export class SolvingThread {
  private readonly worker = new Worker(new URL("./solve-worker.js", import.meta.url));
  private readonly stopFlag = new Int32Array(new SharedArrayBuffer(4));
  private readonly crash = new Promise<never>((_, reject) => {
    this.worker.once("error", reject).once("messageerror", reject);
    this.worker.once("exit", (code) =>
      reject(new Error(`The solving thread ended with code ${code}.`)),
    );
  });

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
    onInterrupt(
      () => this.interrupt(progress),
      () => progress?.close(),
    );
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
  }
}
