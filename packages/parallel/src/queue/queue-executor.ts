// The sending side of a BullMQ queue. Queueing, retries and stalled jobs are BullMQ's business. Its
// events only hasten a look at a job: each job is looked at with every heartbeat anyway, which also
// finds those that the server has lost. A server that misses too many heartbeats fails every task.
import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { Queue, QueueEvents } from "bullmq";
import { unlessAborted } from "../deadline.js";
import type { Executor } from "../executor.js";
import { Connection, HEARTBEAT_MS, type JobData, type QueueAddress } from "./connection.js";
import { QueueStore } from "./queue-store.js";

/** Heartbeats are counted, and not seconds, since a long solve on this thread delays the answers too. */
const MOST_MISSED_HEARTBEATS = 10;
/** A heartbeat waits behind the tasks that are being sent, so one more is allowed for so many bytes. */
const BYTES_PER_HEARTBEAT = 2 ** 19;
/** A job that the server loses this many times fails. */
const MOST_SENDINGS = 5;
const JOB_OPTIONS = { attempts: 3, removeOnComplete: true, removeOnFail: true };
const MOST_EVENTS = 2000;

/**
 * An executor whose tasks are run by whoever serves the queue. They wait until someone does. Throws
 * `QpError` within seconds if Redis cannot be reached.
 */
export async function queueExecutor(address: QueueAddress): Promise<Executor> {
  const link = new Connection(address);
  const connection = link.options;
  const streams = { events: { maxLen: MOST_EVENTS } };
  const queue = new Queue<JobData>(link.queue, { connection, streams });
  const events = new QueueEvents(link.queue, { connection, autorun: false });
  const store = new QueueStore(queue);
  const workers = await link.establish([queue, events], () => store.countWorkers());
  const sender = new Sender(link, queue, events, store, workers);
  return {
    concurrency: async () => sender.countWorkers(),
    run: (task, signal) => sender.run(task, signal),
    close: () => sender.close(),
  };
}

/** A job that is on the queue. */
interface Watch {
  look(): void;
  fail(error: Error): void;
}

class Sender {
  private readonly watches = new Map<string, Watch>();
  private readonly cleanUps = new Set<Promise<unknown>>();
  private readonly timer = setInterval(() => this.beat(), HEARTBEAT_MS);
  private missedHeartbeats = 0;
  private isAsking = false;
  private bytesBeingSent = 0;
  /** Aborted while the server does not answer, and for good once this is closed. */
  private reachable = sharedController();
  private isClosed = false;

  constructor(
    private readonly link: Connection,
    private readonly queue: Queue<JobData>,
    private readonly events: QueueEvents,
    private readonly store: QueueStore,
    private workers: number,
  ) {
    events.on("completed", ({ jobId }) => this.watches.get(jobId)?.look());
    events.on("failed", ({ jobId, failedReason }) =>
      this.watches.get(jobId)?.fail(new Error(`The task failed on the queue: ${failedReason}`)),
    );
    events.run().catch(() => {});
  }

  countWorkers(): number {
    this.reachable.signal.throwIfAborted();
    return this.workers;
  }

  async run(task: Uint8Array, signal: AbortSignal): Promise<Uint8Array> {
    const data = { task: Buffer.from(task).toString("base64") };
    for (let sendings = 0; sendings < MOST_SENDINGS; sendings++) {
      const signals = [signal, this.reachable.signal];
      for (const one of signals) one.throwIfAborted();
      const outcome = await this.send(data, signals);
      if (outcome !== "lost") return outcome;
    }
    throw new Error(`Redis at ${this.link.host} lost the task ${MOST_SENDINGS} times.`);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    this.reachable.abort(this.link.unreachable("The executor of the queue has been closed."));
    await this.link.close([this.events, this.queue], Promise.allSettled(this.cleanUps));
  }

  private async send(data: JobData, signals: AbortSignal[]): Promise<Uint8Array | "lost"> {
    const { store, queue, watches, cleanUps } = this;
    const id = randomUUID();
    const added = this.add(id, data);
    const settled = new Promise<Uint8Array | "lost">((resolve, fail) => {
      const look = (): void => {
        const collected = added.then(() => store.collect(id));
        collected.then((outcome) => outcome === "pending" || resolve(outcome), fail);
      };
      watches.set(id, { look, fail });
      added.catch(fail);
    });
    const outcome = unlessAborted(signals, settled);
    // Without its outcome's key, a job that is running is stopped by its worker.
    const cleanUp = outcome
      .then(
        () => store.forget(id),
        () => added.finally(() => Promise.all([store.forget(id), queue.remove(id)])),
      )
      .catch(() => {})
      .finally(() => cleanUps.delete(cleanUp));
    cleanUps.add(cleanUp);
    return outcome.finally(() => watches.delete(id));
  }

  private async add(jobId: string, data: JobData): Promise<void> {
    this.bytesBeingSent += data.task.length;
    try {
      await this.store.want(jobId);
      await this.queue.add("task", data, { ...JOB_OPTIONS, jobId });
    } finally {
      this.bytesBeingSent -= data.task.length;
    }
  }

  private beat(): void {
    const { link } = this;
    const missed = this.missedHeartbeats++;
    if (missed >= MOST_MISSED_HEARTBEATS + this.bytesBeingSent / BYTES_PER_HEARTBEAT) {
      this.reachable.abort(link.unreachable(`The connection to Redis at ${link.host} was lost.`));
    }
    if (this.isAsking) return;
    this.isAsking = true;
    for (const { look } of this.watches.values()) look();
    this.store
      .countWorkers()
      .then((workers) => {
        this.workers = workers;
        this.missedHeartbeats = 0;
        if (this.reachable.signal.aborted && !this.isClosed) this.reachable = sharedController();
      })
      .catch(() => {})
      .finally(() => (this.isAsking = false));
  }
}

/** A controller whose signal every task listens to. */
function sharedController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
