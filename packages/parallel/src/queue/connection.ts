// The way to a Redis server, and the way to leave it. A URL may hold a password, so messages show
// only its host.
import { QpError } from "@qp/core";
import { show } from "@qp/core/internal";
import type { ConnectionOptions } from "bullmq";
import { waitAtMost } from "../deadline.js";

/** Where the queue is. There is no default address. */
export interface QueueAddress {
  /** redis://[user:password@]host[:port][/database], or rediss:// for TLS. */
  url: string;
  /** Keeps separate sets of workers apart on one server. Default "qp". */
  queue?: string;
}

/** A task on the queue: base64 of its bytes. */
export interface JobData {
  task: string;
}

/** How often each end of the queue tells the server that it is there, and looks at its jobs. */
export const HEARTBEAT_MS = 500;

const CONNECT_MS = 3000;
const RETRY_MS = 250;
/** A connection that does not close in good order within this time is cut. */
const CLOSE_MS = 500;
const DISCONNECT_MS = 100;

/** What BullMQ's queues, listeners and workers have in common. */
interface Client {
  waitUntilReady(): Promise<unknown>;
  on(event: "error", listener: (error: Error) => void): unknown;
  close(): Promise<void>;
  disconnect(): Promise<void>;
}

export class Connection {
  readonly queue: string;
  readonly options: ConnectionOptions;
  /** The server, as it may be shown. */
  readonly host: string;
  /** While it is, a broken connection is made again. */
  private isEstablished = false;

  constructor({ url, queue = "qp" }: QueueAddress) {
    const parsed = parseUrl(url);
    if (typeof queue !== "string" || queue === "" || queue.includes(":")) {
      const message = `The name of a queue must be a string that is not empty and has no colon, but is ${show(queue)}.`;
      throw new QpError("bad-setting", message, { field: "queue" });
    }
    this.queue = queue;
    this.host = parsed.host;
    this.options = {
      // The client knows TLS only by a scheme in small letters, which `href` has.
      url: parsed.href,
      connectTimeout: CONNECT_MS,
      disconnectTimeout: DISCONNECT_MS,
      maxRetriesPerRequest: null,
      retryStrategy: () => (this.isEstablished ? RETRY_MS : null),
    };
  }

  /** Waits until the clients are connected and `first` has run, or closes them and throws why not. */
  async establish<T>(clients: readonly Client[], first: () => Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const failure = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error("it does not answer")), CONNECT_MS);
      for (const client of clients) client.on("error", reject);
    });
    try {
      const ready = Promise.all(clients.map((client) => client.waitUntilReady()));
      const value = await Promise.race([failure, ready.then(first)]);
      this.isEstablished = true;
      return value;
    } catch (error) {
      // BullMQ lets an error escape from a connection that fails after it is closed, so those that
      // are about to fail are given time to.
      setTimeout(() => void this.close(clients), CLOSE_MS);
      const { message, code } = error as NodeJS.ErrnoException;
      const cause = (message || String(code)).replace(/\.$/, "");
      throw this.unreachable(`Cannot use Redis at ${this.host}: ${cause}.`);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Gives `lastWork` and the clients a moment to end, and then cuts their connections. */
  async close(clients: readonly Client[], lastWork?: Promise<unknown>): Promise<void> {
    this.isEstablished = false;
    if (lastWork) await waitAtMost(CLOSE_MS, lastWork);
    await waitAtMost(CLOSE_MS, Promise.allSettled(clients.map((client) => client.close())));
    for (const client of clients) client.disconnect().catch(() => {});
  }

  unreachable(message: string): QpError {
    return new QpError("unreachable", message, { field: "url" });
  }
}

function parseUrl(url: string): URL {
  try {
    const parsed = new URL(url);
    // This throws at a stray %, as the client would.
    decodeURIComponent(`${parsed.username}:${parsed.password}`);
    const isRedis = /^rediss?:$/.test(parsed.protocol) && parsed.hostname !== "";
    if (isRedis && /^\/?\d*$/.test(parsed.pathname)) return parsed;
  } catch {
    // The error of `URL` would show the password.
  }
  const message =
    "The Redis URL must have the form redis://[user:password@]host[:port][/database], where the database is a number, and a % in the password is written %25.";
  throw new QpError("bad-setting", message, { field: "url" });
}
