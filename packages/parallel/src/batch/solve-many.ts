import type { Names, Result, SolveSettings } from "@qp/core";
import { checkSettings } from "@qp/core/internal";
import { checkParallelSettings, Crew } from "../crew.js";
import type { ParallelSettings } from "../executor.js";
import { Pending } from "../pending.js";
import { errorOf, requireSendableSettings, send } from "../task.js";
import { Groups, type Group, type Source } from "./groups.js";
import type { GroupOutcome } from "./solve-group.js";

/** What became of the problem at `index`. `names` are those read from a model file. */
export type BatchOutcome =
  | { index: number; result: Result; names?: Names; error?: undefined }
  | { index: number; error: Error; result?: undefined };

/** Groups under way for each worker: one to solve, and one to have ready. */
const BACKLOG = 2;

/**
 * Solves many problems at once, and yields each outcome as it comes. Problems are drawn only as fast
 * as outcomes are taken, so memory stays bounded. The settings, limits included, apply to each
 * problem. After a stop, no more are drawn, and those under way end `stopped` or are left out.
 */
export async function* solveMany(
  problems: Source,
  settings: SolveSettings & ParallelSettings = {},
): AsyncGenerator<BatchOutcome, void, void> {
  const { threads, executor, signal, shouldStop, ...forEach } = settings;
  checkParallelSettings(settings);
  checkSettings(forEach);
  requireSendableSettings(forEach);
  const groups = new Groups(problems);
  const crew = new Crew({ threads, executor, signal }, shouldStop);
  const underWay = new Pending<BatchOutcome[]>();
  let drawing = false;

  const solveGroup = async ({ indices, items, refused }: Group): Promise<BatchOutcome[]> => {
    if (items.length === 0) return refused;
    const task = { kind: "group" as const, items, settings: forEach };
    const outcome = await send<GroupOutcome>(crew.executor, task, crew.signal).catch((error) => {
      if (!crew.signal.aborted) throw error;
      return undefined;
    });
    if (outcome === undefined) return refused;
    groups.observe(items.length, outcome.seconds);
    const solved = outcome.replies.map((reply, k) =>
      "value" in reply
        ? { index: indices[k], ...reply.value }
        : { index: indices[k], error: errorOf(reply.failure) },
    );
    return [...refused, ...solved];
  };
  const draw = async (): Promise<BatchOutcome[]> => {
    const stopped = new Promise<undefined>(
      (resolve) => (crew.signal.onabort = () => resolve(undefined)),
    );
    const group = await Promise.race([groups.next(), stopped]);
    if (group) underWay.add(solveGroup(group));
    drawing = false;
    return [];
  };

  try {
    for (;;) {
      const room = BACKLOG * Math.max(1, await crew.executor.concurrency()) - underWay.size;
      if (room > 0 && !drawing && !groups.exhausted && !crew.signal.aborted) {
        drawing = true;
        underWay.add(draw());
      }
      if (underWay.size === 0) return;
      yield* await underWay.next();
    }
  } finally {
    groups.close();
    await crew.dismiss();
  }
}
