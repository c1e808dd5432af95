// The working side of a BullMQ queue. Tasks run on threads, so that this one is free to renew their
// locks. If the process dies the locks lapse, and BullMQ hands the jobs to another worker.
import { availableParallelism } from "node:os";
import { UnrecoverableError, Worker, type Job } from "bullmq";
import { threadExecutor } from "../threads.js";
import { Connection, type JobData, type QueueAddress } from "./connection.js";

/** A dead worker's jobs are taken up again after about LOCK_MS + 2 · STALL_CHECK_MS. */
const LOCK_MS = 5000;
const STALL_CHECK_MS = 1000;
const MOST_STALLS = 5;

/** A worker that is taking jobs from a queue. */
export interface QueueServer {
  /** The Redis server, without any password. */
  readonly host: string;
  /** Finishes the tasks in hand, and takes no more. */
  close(): Promise<void>;
}

/** Serves the queue on `threads` threads, by default one for each core, until it is closed. */
export async function serveQueue(
  settings: QueueAddress & { threads?: number },
): Promise<QueueServer> {
  const { threads = availableParallelism() } = settings;
  const link = new Connection(settings, Infinity);
  const executor = threadExecutor(threads);
  const perform = async ({ data }: Job<JobData>): Promise<string> => {
    if (typeof data?.task !== "string")
      throw new UnrecoverableError("The job is not a task of qp.");
    const outcome = await executor.run(
      Buffer.from(data.task, "base64"),
      new AbortController().signal,
    );
    return Buffer.from(outcome).toString("base64");
  };
  const options = {
    connection: link.options,
    autorun: false,
    lockDuration: LOCK_MS,
    stalledInterval: STALL_CHECK_MS,
    maxStalledCount: MOST_STALLS,
  };
  // One BullMQ worker for each thread, since senders count them to learn how much to send.
  const workers = Array.from({ length: threads }, () => new Worker(link.queue, perform, options));
  const close = async (): Promise<void> => {
    await Promise.allSettled(workers.map((worker) => worker.close()));
    await executor.close();
  };
  await link.establish(workers).catch(async (error) => {
    void Promise.allSettled(workers.map((worker) => worker.disconnect()));
    await executor.close();
    throw error;
  });
  for (const worker of workers) void worker.run();
  return { host: link.host, close };
}
