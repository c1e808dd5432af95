// Until a tree has subtrees worth lending, a second thread searches the whole problem with another
// seed and more effort in its heuristics. The two trade solutions through a port, which each polls,
// since neither serves its event loop in presolve or at the root.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from "node:worker_threads";
import { PausableSearch, type Partner, type PartnerNews } from "@qp/branch-bound/internal";
import type { Problem, SolveSettings } from "@qp/core";
import { encodeTask, type TaskLimits } from "../task.js";
import type { ThreadPool } from "../threads.js";

/** The factor on the shares of the second thread's heuristics. */
const HEURISTIC_EFFORT = 4;

export interface HeuristicTask {
  kind: "heuristics";
  problem: Problem;
  settings: SolveSettings;
}

/** One end of the port. */
class PortPartner implements Partner {
  /** The last solution that was posted. */
  private posted: Float64Array | undefined;

  constructor(readonly port: MessagePort) {}

  trade(best: Float64Array | undefined): PartnerNews | undefined {
    if (best !== this.posted) this.port.postMessage({ x: (this.posted = best) });
    // Each message is better than those before it.
    let latest: PartnerNews | undefined;
    for (let next; (next = receiveMessageOnPort(this.port));) latest = next.message;
    return latest;
  }
}

/** Starts the second search at once, even if this thread is busy. Returns the means to stop it. */
export function startHeuristicThread(search: PausableSearch, pool: ThreadPool): () => void {
  const { port1, port2 } = new MessageChannel();
  const stop = new AbortController();
  const task: HeuristicTask = { kind: "heuristics", ...search.forPartner() };
  // The first search needs nothing from it, so a failure is no matter.
  pool.run(encodeTask(task), stop.signal, port2).catch(() => {});
  search.partner = new PortPartner(port1);
  return () => {
    stop.abort();
    search.partner = undefined;
    port1.close();
  };
}

/** The second thread's side. */
export function runHeuristics(
  { problem, settings }: HeuristicTask,
  { shouldStop }: TaskLimits,
  port: MessagePort,
): null {
  const search = new PausableSearch(problem, { ...settings, shouldStop }, HEURISTIC_EFFORT);
  search.partner = new PortPartner(port);
  let outcome = search.advance(Infinity);
  while (typeof outcome !== "object") outcome = search.advance(Infinity);
  const { status, x, objective, bound = NaN } = outcome;
  if (status === "optimal")
    port.postMessage({ x, proof: { objective, bound } } satisfies PartnerNews);
  port.close();
  return null;
}
