// A worker's side of a shared search. It keeps what it has set up for the tasks that follow.
import {
  Borrower,
  type Assignment,
  type Groundwork,
  type Leftover,
} from "@qp/branch-bound/internal";
import type { TaskLimits } from "../task.js";

export interface SearchTask {
  kind: "search";
  /** Names the groundwork, which is large, and so is sent only while some worker may lack it. */
  id: string;
  groundwork?: Groundwork;
  assignment: Assignment;
  /** What is left of the search's time limit, in seconds. */
  timeLimit: number;
}

/** Without a leftover, the subtrees were not searched. */
export interface SearchOutcome {
  leftover?: Leftover;
  lacksGroundwork?: boolean;
}

const MOST_KEPT = 4;
/** The searches met lately, the oldest first. */
const kept = new Map<string, Borrower>();
/** A borrower outlives its tasks, so it asks the present one whether to stop. */
let mustStop = (): boolean => false;

export function searchPart(task: SearchTask, { shouldStop, timeLimit }: TaskLimits): SearchOutcome {
  const { id, groundwork, assignment } = task;
  const deadline = performance.now() + 1000 * Math.min(task.timeLimit, timeLimit);
  mustStop = () => shouldStop() || (deadline < Infinity && performance.now() >= deadline);
  const borrower = kept.get(id) ?? (groundwork && new Borrower(groundwork, () => mustStop()));
  // One that was stopped while it set up could never solve anything.
  if (borrower === undefined || (!kept.has(id) && mustStop())) return { lacksGroundwork: true };
  // If it throws, it is not kept.
  kept.delete(id);
  const leftover = borrower.explore(assignment);
  kept.set(id, borrower);
  if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
  return { leftover };
}
