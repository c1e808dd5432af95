// The sending side of a BullMQ queue. Queueing, retries and stalled jobs are BullMQ's business.
import { setMaxListeners } from "node:events";
import { QpError } from "@qp/core";
import { Queue, QueueEvents } from "bullmq";
import type { Executor } from "../executor.js";
import { Connection, type JobData, type QueueAddress } from "./connection.js";

const PATIENCE_MS = 5000;
const RECOUNT_MS = 1000;
/** What a sender that died has left behind is cleared away after this many seconds. */
const ORPHAN_AGE = 3600;
const JOB_OPTIONS = {
  attempts: 3,
  removeOnComplete: { age: ORPHAN_AGE },
  removeOnFail: { age: ORPHAN_AGE },
};
/** The stream of events holds the outcomes too, so it is kept short. */
const MOST_EVENTS = 2000;

/**
 * An executor whose tasks are run by whoever serves the queue. They wait until someone does. Throws
 * `QpError` within seconds if Redis cannot be reached.
 */
export async function queueExecutor(address: QueueAddress): Promise<Executor> {
  const link = new Connection(address, PATIENCE_MS);
  const connection = link.options;
  const streams = { events: { maxLen: MOST_EVENTS } };
  const queue = new Queue<JobData, string>(link.queue, { connection, streams });
  const events = new QueueEvents(link.queue, { connection, autorun: false });
  for (const emitter of [queue, events]) emitter.setMaxListeners(0);
  const close = async (): Promise<void> =>
    void (await Promise.allSettled([events.close(), queue.close()]));
  await link.establish([queue, events]).catch((error) => {
    void Promise.allSettled([events.disconnect(), queue.disconnect()]);
    throw error;
  });

  const lost = new AbortController();
  setMaxListeners(0, lost.signal);
  const lose = (): void =>
    lost.abort(
      new QpError("unreachable", `The connection to Redis at ${link.host} was lost.`, {
        field: "url",
      }),
    );
  (await queue.client).once("end", lose);
  events.run().catch(lose);
  let workers = { count: 0, at: -Infinity };

  return {
    async concurrency() {
      if (performance.now() - workers.at > RECOUNT_MS) {
        const count = await queue.getWorkersCount().catch(() => workers.count);
        workers = { count, at: performance.now() };
      }
      return workers.count;
    },
    async run(task, signal) {
      const data = { task: Buffer.from(task).toString("base64") };
      const job = await unless([lost.signal], queue.add("task", data, JOB_OPTIONS));
      try {
        return Buffer.from(
          await unless([signal, lost.signal], job.waitUntilFinished(events)),
          "base64",
        );
      } finally {
        // A job that is running cannot be removed, and expires instead.
        job.remove().catch(() => {});
      }
    },
    close,
  };
}

/** The promise, unless one of the signals comes first. */
async function unless<T>(signals: AbortSignal[], promise: Promise<T>): Promise<T> {
  let abort = (): void => {};
  const aborted = new Promise<never>((_, reject) => {
    abort = () => reject(signals.find((signal) => signal.aborted)?.reason);
  });
  for (const signal of signals) signal.addEventListener("abort", abort);
  if (signals.some((signal) => signal.aborted)) abort();
  try {
    return await Promise.race([aborted, promise]);
  } finally {
    for (const signal of signals) signal.removeEventListener("abort", abort);
  }
}
