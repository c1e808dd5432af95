// What a thread runs. It trusts nothing in a task: the solvers validate the problem and the
// settings, and a fault comes back as data.
import { QpError } from "@qp/core";
import { solveGroup, type GroupTask } from "./batch/solve-group.js";
import { runHeuristics, type HeuristicTask } from "./search/heuristic-thread.js";
import type { SearchTask } from "./search/protocol.js";
import { SearchWorker } from "./search/search-worker.js";
import { decode, encode, failureOf, PROTOCOL, type Reply, type TaskLimits } from "./task.js";
import type { ThreadTask } from "./threads.js";

type Task = (GroupTask | SearchTask | HeuristicTask) & { protocol: number };

const searchWorker = new SearchWorker();

/** Performs one task. */
export function perform({ task, stopFlag, timeLimit = Infinity, port }: ThreadTask): Uint8Array {
  const shouldStop = (): boolean => Atomics.load(stopFlag, 0) !== 0;
  let reply: Reply<unknown>;
  try {
    reply = { value: dispatch(decode(task) as Task, { shouldStop, timeLimit }, port) };
  } catch (error) {
    reply = { failure: failureOf(error) };
  }
  return encode(reply);
}

function dispatch(task: Task, limits: TaskLimits, port: ThreadTask["port"]): unknown {
  if (task?.protocol !== PROTOCOL) {
    const message = `The task is not of protocol ${PROTOCOL}; run the same version of qp everywhere.`;
    throw new QpError("unsupported", message, { field: "protocol" });
  }
  if (task.kind === "group" && Array.isArray(task.items)) return solveGroup(task, limits);
  if (task.kind === "search") return searchWorker.perform(task, limits);
  if (task.kind === "heuristics" && port) return runHeuristics(task, limits, port);
  throw new QpError("wrong-type", "The task is neither a group of problems nor a search.", {
    field: "kind",
  });
}
