// The working side of a BullMQ queue. Tasks run on threads, so that this one is free to renew their
// locks. If the process dies the locks lapse, and BullMQ hands the jobs to another worker.
import { randomUUID } from "node:crypto";
import { availableParallelism } from "node:os";
import { checkSettings } from "@qp/core/internal";
import { UnrecoverableError, Worker, type Job } from "bullmq";
import { ThreadPool } from "../threads.js";
import { Connection, HEARTBEAT_MS, type JobData, type QueueAddress } from "./connection.js";
import { QueueStore } from "./queue-store.js";

const WORKER_OPTIONS = {
  autorun: false,
  // A dead worker's jobs are taken up again after about lockDuration + 2 · stalledInterval.
  lockDuration: 5000,
  stalledInterval: 1000,
  maxStalledCount: 5,
  // The pause before a worker asks for jobs again after an error, such as a restart of the server.
  runRetryDelay: HEARTBEAT_MS,
};

/** A worker that is taking jobs from a queue. */
export interface QueueServer {
  /** The Redis server, without any password. */
  readonly host: string;
  /** Finishes the tasks in hand, and takes no more. */
  close(): Promise<void>;
}

/**
 * Serves the queue on `threads` threads, by default one for each core, until it is closed. No solve
 * takes longer than `timeLimit` seconds, whatever its sender asks for.
 */
export async function serveQueue(
  settings: QueueAddress & { threads?: number; timeLimit?: number },
): Promise<QueueServer> {
  const { threads = availableParallelism(), timeLimit } = settings;
  checkSettings({ timeLimit });
  const link = new Connection(settings);
  const executor = new ThreadPool(threads, timeLimit);
  /** The tasks on the threads, by the id of their job. */
  const running = new Map<string, { stop: AbortController; outcome: Promise<Uint8Array> }>();

  const perform = async ({ id = "", data }: Job<JobData>): Promise<void> => {
    if (typeof data?.task !== "string")
      throw new UnrecoverableError("The job is not a task of qp.");
    const stop = new AbortController();
    const outcome = executor.run(Buffer.from(data.task, "base64"), stop.signal);
    running.set(id, { stop, outcome });
    await store.deliver(id, await outcome.finally(() => running.delete(id)));
  };
  const options = { ...WORKER_OPTIONS, connection: link.options, concurrency: threads };
  const worker = new Worker(link.queue, perform, options);
  const store = new QueueStore(worker);
  const names = Array.from({ length: threads }, () => randomUUID());
  try {
    await link.establish([worker], () => store.announceWorkers(names));
  } catch (error) {
    await executor.close();
    throw error;
  }
  worker.run().catch(() => {});

  let isServing = true;
  const stopUnwanted = (): Promise<void>[] =>
    [...running].map(async ([id, { stop }]) => void ((await store.isWanted(id)) || stop.abort()));
  let beat: Promise<unknown> | undefined;
  const timer = setInterval(() => {
    beat ??= Promise.allSettled([
      isServing && store.announceWorkers(names),
      ...stopUnwanted(),
    ]).then(() => (beat = undefined));
  }, HEARTBEAT_MS);

  const close = async (): Promise<void> => {
    isServing = false;
    const closed = Promise.allSettled([store.withdrawWorkers(names), worker.close()]);
    while (running.size > 0)
      await Promise.allSettled([...running.values()].map(({ outcome }) => outcome));
    clearInterval(timer);
    await link.close([worker], closed);
    await executor.close();
  };
  return { host: link.host, close };
}
