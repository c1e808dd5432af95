// The sender's side of one group: an outcome for each of its problems, whatever the worker does.
import { QpError, type Names, type Result, type SolveSettings } from "@qp/core";
import type { ParallelCall } from "../parallel-call.js";
import { send, valueOf } from "../task.js";
import { isOwnThreads } from "../threads.js";
import { checkedResult } from "./check-reply.js";
import type { Group } from "./groups.js";
import type { GroupOutcome, GroupTask } from "./solve-group.js";

/** What became of the problem at `index`. `names` are those read from a model file. */
export type BatchOutcome =
  | { index: number; result: Result; names?: Names; error?: undefined }
  | { index: number; error: Error; result?: undefined };

/**
 * `seconds` is the worker's time for the group, if it was solved as one. After a stop, outcomes may
 * be missing. Throws only if the executor says that its workers are out of reach.
 */
export async function sendGroup(
  call: ParallelCall,
  { indices, items }: Pick<Group, "indices" | "items">,
  settings: SolveSettings,
): Promise<{ outcomes: BatchOutcome[]; seconds?: number }> {
  const task: GroupTask = { kind: "group", items, settings };
  let reply: GroupOutcome;
  try {
    reply = await send<GroupOutcome>(call.executor, task, call.signal);
    if (reply?.replies?.length !== items.length || !Array.isArray(reply.replies))
      throw new Error("The worker did not answer for each problem of its task.");
  } catch (thrown) {
    if (call.signal.aborted) return { outcomes: [] };
    if (thrown instanceof QpError && thrown.code === "unreachable") throw thrown;
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    if (items.length === 1) return { outcomes: [{ index: indices[0], error }] };
    // One problem may have brought the task down, so each is sent again on its own.
    const outcomes: BatchOutcome[] = [];
    for (let k = 0; k < items.length && !call.signal.aborted; k++) {
      const alone = await sendGroup(call, { indices: [indices[k]], items: [items[k]] }, settings);
      outcomes.push(...alone.outcomes);
    }
    return { outcomes };
  }
  const isTrusted = isOwnThreads(call.executor);
  const outcomes = indices.map((index, k): BatchOutcome => {
    try {
      const solved = valueOf(reply.replies[k]);
      return { index, ...(isTrusted ? solved : checkedResult(solved?.result, items[k], settings)) };
    } catch (error) {
      return { index, error: error as Error };
    }
  });
  return { outcomes, seconds: typeof reply.seconds === "number" ? reply.seconds : undefined };
}
