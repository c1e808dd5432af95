// A Redis server of the test's own, on loopback, that keeps nothing on disk.
import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";

export async function until(holds: () => boolean | Promise<boolean>): Promise<void> {
  while (!(await holds())) await sleep(20);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export function hasRedis(): boolean {
  if (spawnSync("redis-server", ["--version"]).status === 0) return true;
  console.warn("redis-server is not installed, so the tests of the queue are skipped.");
  return false;
}

export class RedisServer {
  private child: ChildProcess | undefined;

  private constructor(
    readonly port: string,
    private readonly flags: string[],
  ) {}

  /** Its password is "secret". */
  static async start(...flags: string[]): Promise<RedisServer> {
    const server = new RedisServer(String(await freePort()), flags);
    await server.restart();
    return server;
  }

  url(password = "secret", user = ""): string {
    return `redis://${user}:${password}@127.0.0.1:${this.port}`;
  }

  command(...words: string[]): string {
    const login = ["-p", this.port, "-a", "secret", "--no-auth-warning"];
    return spawnSync("redis-cli", [...login, ...words], { encoding: "utf8" }).stdout.trim();
  }

  /** Comes back empty. */
  async restart(): Promise<void> {
    await this.stop();
    const own = ["--bind", "127.0.0.1", "--port", this.port, "--requirepass", "secret"];
    const transient = ["--save", "", "--dbfilename", `qp-unsaved-${this.port}.rdb`];
    const options = { cwd: tmpdir(), stdio: "ignore" } as const;
    const child = spawn("redis-server", [...own, ...transient, ...this.flags], options);
    this.child = child;
    await until(() => child.exitCode !== null || this.command("ping") === "PONG");
    if (child.exitCode !== null) throw new Error("redis-server did not start.");
  }

  freeze(): void {
    this.child?.kill("SIGSTOP");
  }

  thaw(): void {
    this.child?.kill("SIGCONT");
  }

  async stop(): Promise<void> {
    if (this.child?.kill("SIGKILL")) await once(this.child, "exit");
    this.child = undefined;
  }
}
