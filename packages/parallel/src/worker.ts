// What a thread runs. It trusts nothing in a task: the solvers validate the problem and the
// settings, and a fault comes back as data.
import { QpError } from "@qp/core";
import { solveGroup } from "./batch/solve-group.js";
import { searchPart } from "./search/search-part.js";
import { decode, encode, failureOf, PROTOCOL, type Reply, type Task } from "./task.js";
import type { Errand } from "./threads.js";

/** Performs one task. */
export function perform({ task, stopFlag }: Errand): Uint8Array {
  let reply: Reply<unknown>;
  try {
    reply = { value: dispatch(decode(task) as Task, () => Atomics.load(stopFlag, 0) !== 0) };
  } catch (error) {
    reply = { failure: failureOf(error) };
  }
  return encode(reply);
}

function dispatch(task: Task, shouldStop: () => boolean): unknown {
  if (task?.protocol !== PROTOCOL) {
    const message = `The task is not of protocol ${PROTOCOL}; run the same version of qp everywhere.`;
    throw new QpError("unsupported", message, { field: "protocol" });
  }
  if (task.kind === "group" && Array.isArray(task.items)) return solveGroup(task, shouldStop);
  if (task.kind === "search") return searchPart(task, shouldStop);
  throw new QpError("wrong-type", "The task is neither a group of problems nor a search.", {
    field: "kind",
  });
}
