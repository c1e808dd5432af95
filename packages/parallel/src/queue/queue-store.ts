// What the two ends of a queue keep in Redis beside BullMQ's own keys. All of it expires.
//   outcome:<job>  Made empty by the sender, filled by the worker, and deleted by the sender. While
//                  it exists the job is wanted. BullMQ's own return values would stay in its
//                  stream of events, and go to every sender.
//   workers        A sorted set with a member for each serving thread, scored by when it lapses.
// No command here needs an administrator's rights, or sees another database.
import type { QueueBase } from "bullmq";

/** An outcome that its sender has not looked at for this long is dropped, and its job with it. */
const OUTCOME_SECONDS = 300;
/** A worker counts for this long after it last announced itself. */
const WORKER_MS = 3000;

/** The server's clock, since those of the machines may differ. */
const NOW =
  "local time = redis.call('TIME') local now = time[1] * 1000 + math.floor(time[2] / 1000)";

const ANNOUNCE = `${NOW}
  redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now)
  for k = 1, #ARGV do redis.call('ZADD', KEYS[1], now + ${WORKER_MS}, ARGV[k]) end
  redis.call('PEXPIRE', KEYS[1], ${WORKER_MS})`;

const COLLECT = `local outcome = redis.call('GET', KEYS[1])
  if outcome ~= '' then return outcome end
  redis.call('EXPIRE', KEYS[1], ${OUTCOME_SECONDS})
  return redis.call('EXISTS', KEYS[2]) == 1 and ''`;

interface ScriptRunner {
  eval(script: string, keyCount: number, ...keysAndValues: string[]): Promise<unknown>;
}

export class QueueStore {
  constructor(private readonly queue: QueueBase) {}

  async announceWorkers(names: string[]): Promise<void> {
    await this.run(ANNOUNCE, ["workers"], names);
  }

  async withdrawWorkers(names: string[]): Promise<void> {
    await this.run("redis.call('ZREM', KEYS[1], unpack(ARGV))", ["workers"], names);
  }

  countWorkers(): Promise<number> {
    return this.run(`${NOW} return redis.call('ZCOUNT', KEYS[1], now, '+inf')`, ["workers"]);
  }

  /** Before the job is added. */
  async want(job: string): Promise<void> {
    await this.run(`redis.call('SET', KEYS[1], '', 'EX', ${OUTCOME_SECONDS})`, [outcomeOf(job)]);
  }

  async isWanted(job: string): Promise<boolean> {
    return (await this.run("return redis.call('EXISTS', KEYS[1])", [outcomeOf(job)])) === 1;
  }

  /** Stores the outcome, if it is still wanted. */
  async deliver(job: string, outcome: Uint8Array): Promise<void> {
    const script = `redis.call('SET', KEYS[1], ARGV[1], 'XX', 'EX', ${OUTCOME_SECONDS})`;
    await this.run(script, [outcomeOf(job)], [Buffer.from(outcome).toString("base64")]);
  }

  /** The outcome of a job that was added; or that it is still to come, or never will. */
  async collect(job: string): Promise<Uint8Array | "pending" | "lost"> {
    const outcome = await this.run<string | null>(COLLECT, [outcomeOf(job), job]);
    if (outcome === null) return "lost";
    return outcome === "" ? "pending" : Buffer.from(outcome, "base64");
  }

  async forget(job: string): Promise<void> {
    await this.run("redis.call('DEL', KEYS[1])", [outcomeOf(job)]);
  }

  private async run<T>(script: string, keys: string[], values: string[] = []): Promise<T> {
    const client = (await this.queue.client) as unknown as ScriptRunner;
    const fullKeys = keys.map((key) => this.queue.toKey(key));
    return client.eval(script, keys.length, ...fullKeys, ...values) as Promise<T>;
  }
}

const outcomeOf = (job: string): string => `outcome:${job}`;
