// A batch: problems are drawn in groups, and each group is one task of the executor.
import type { SolveSettings } from "@qp/core";
import { checkSettings } from "@qp/core/internal";
import { unlessAborted } from "../deadline.js";
import type { ParallelSettings } from "../executor.js";
import { checkParallelSettings, ParallelCall } from "../parallel-call.js";
import { Pending } from "../pending.js";
import { requireSendableSettings } from "../task.js";
import { Groups, type Group, type Source } from "./groups.js";
import { sendGroup, type BatchOutcome } from "./send-group.js";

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
  const call = new ParallelCall({ threads, executor, signal }, shouldStop);
  const underWay = new Pending<BatchOutcome[]>();
  let drawing = false;

  const unlessStopped = <T>(promise: Promise<T>): Promise<T | undefined> =>
    unlessAborted([call.signal], promise).catch((error) => {
      if (!call.signal.aborted) throw error;
      return undefined;
    });
  const solveGroup = async (group: Group): Promise<BatchOutcome[]> => {
    if (group.items.length === 0) return group.refused;
    const { outcomes, seconds } = await sendGroup(call, group, forEach);
    if (seconds !== undefined) groups.observe(group.items.length, seconds);
    return [...group.refused, ...outcomes];
  };
  const draw = async (): Promise<BatchOutcome[]> => {
    const group = await unlessStopped(groups.next());
    if (group) underWay.add(solveGroup(group));
    drawing = false;
    return [];
  };

  try {
    for (;;) {
      const workers = (await unlessStopped(call.executor.concurrency())) ?? 0;
      const room = BACKLOG * Math.max(1, workers) - underWay.size;
      if (room > 0 && !drawing && !groups.exhausted && !call.signal.aborted) {
        drawing = true;
        underWay.add(draw());
      }
      if (underWay.size === 0) return;
      yield* await underWay.next();
    }
  } finally {
    groups.close();
    await call.close();
  }
}
