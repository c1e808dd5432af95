// qp worker: serves a Redis queue until it is interrupted.
import { Exit } from "../exit-codes.js";
import { onInterrupt } from "../signals.js";
import { print } from "../terminal.js";
import { loadQueue, type WorkerFlags } from "../workers.js";

export async function workerCommand(
  flags: WorkerFlags & { redis: string; timeLimit?: number },
): Promise<number> {
  const { redis: url, queue, threads, timeLimit } = flags;
  const server = await (await loadQueue()).serveQueue({ url, queue, threads, timeLimit });
  const interrupted = new Promise<void>((resolve) => onInterrupt(resolve));
  print(`Serving the queue on ${server.host}. Ctrl-C finishes the tasks in hand, and ends.\n`);
  await interrupted;
  await server.close();
  return Exit.success;
}
