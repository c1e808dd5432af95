// The way to a Redis server. A URL may hold a password, so messages show only its host.
import { QpError } from "@qp/core";
import type { ConnectionOptions } from "bullmq";

/** Where the queue is. There is no default address. */
export interface QueueAddress {
  /** redis://[user:password@]host[:port][/database], or rediss:// for TLS. */
  url: string;
  /** Keeps separate sets of workers apart on one server. Default "qp". */
  queue?: string;
}

/** A task and its outcome on the queue: base64 of their bytes. */
export interface JobData {
  task: string;
}

const CONNECT_MS = 3000;
const RETRY_MS = 500;

interface Client {
  waitUntilReady(): Promise<unknown>;
  on(event: "error", listener: (error: Error) => void): unknown;
}

export class Connection {
  readonly queue: string;
  readonly options: ConnectionOptions;
  /** The server, as it may be shown. */
  readonly host: string;
  private isEstablished = false;

  /** Once it is established, a lost connection is retried for this long. */
  constructor({ url, queue = "qp" }: QueueAddress, patienceMs: number) {
    const parsed = typeof url === "string" && URL.canParse(url) ? new URL(url) : undefined;
    if (!parsed || !/^rediss?:$/.test(parsed.protocol) || parsed.hostname === "") {
      const message =
        "The Redis URL must have the form redis://[user:password@]host[:port][/database].";
      throw new QpError("bad-setting", message, { field: "url" });
    }
    this.queue = queue;
    this.host = parsed.host;
    const retryStrategy = (attempt: number): number | null =>
      this.isEstablished && attempt * RETRY_MS <= patienceMs ? RETRY_MS : null;
    this.options = { url, connectTimeout: CONNECT_MS, retryStrategy };
  }

  /** Waits until all the clients are connected, or throws the reason why they are not. */
  async establish(clients: readonly Client[]): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const failure = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error("it does not answer")), CONNECT_MS);
      for (const client of clients) client.on("error", reject);
    });
    try {
      await Promise.race([failure, Promise.all(clients.map((client) => client.waitUntilReady()))]);
      this.isEstablished = true;
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      const cause = (message || String(code)).replace(/\.$/, "");
      throw new QpError("unreachable", `Cannot use Redis at ${this.host}: ${cause}.`, {
        field: "url",
      });
    } finally {
      clearTimeout(timer);
    }
  }
}
