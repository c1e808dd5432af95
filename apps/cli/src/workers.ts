// Where shared work goes: to threads, or to a Redis queue.
import type { Executor } from "@qp/parallel";
import { InputError } from "./input-error.js";

export interface WorkerFlags {
  threads?: number;
  redis?: string;
  queue?: string;
}

export function checkWorkerFlags({ threads, redis, queue }: WorkerFlags): void {
  if (redis !== undefined && threads !== undefined) {
    throw new InputError("--threads does not go with --redis: give it to each qp worker.");
  }
  if (redis === undefined && queue !== undefined) throw new InputError("--queue needs --redis.");
}

export async function loadQueue(): Promise<typeof import("@qp/parallel/redis")> {
  try {
    return await import("@qp/parallel/redis");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError("--redis needs the package bullmq; install it beside qp.");
  }
}

/** Runs `work` with the settings that send it where the flags say. */
export async function withWorkers<T>(
  { threads, redis, queue }: WorkerFlags,
  work: (where: { threads?: number; executor?: Executor }) => Promise<T>,
): Promise<T> {
  if (redis === undefined) return work({ threads });
  const executor = await (await loadQueue()).queueExecutor({ url: redis, queue });
  try {
    return await work({ executor });
  } finally {
    await executor.close();
  }
}
