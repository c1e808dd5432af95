// Keeps each worker supplied with subtrees, and hands what comes back to the search that lent them.
// The search never waits on the executor, and goes on alone if the executor fails.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { PausableSearch } from "@qp/branch-bound/internal";
import type { Budget } from "@qp/core/internal";
import { waitAtMost } from "../deadline.js";
import type { Executor } from "../executor.js";
import { send } from "../task.js";
import { isOwnThreads } from "../threads.js";
import { Lender, type LentTask, type SearchOutcome } from "./protocol.js";

/** A task lasts this long, or for this many nodes if they are slow: its worker waits out one. */
const TASK_SECONDS = 0.1;
const FEWEST_NODES = 10;
/** A task that is recalled has this long to answer with what it has done. */
const RECALL_MS = 20;
/** A task is overdue after this many times the seconds that it was given. */
const OVERDUE = 10;

const NO_WORKERS = "No worker was serving, so the search ran on one thread.";
const UNANSWERED = "The workers did not answer in time, so this thread took their subtrees back.";

interface TaskUnderWay {
  lent: LentTask;
  /** When it becomes overdue, by the clock of the budget. */
  due: number;
  recall: AbortController;
  settled: Promise<void>;
}

export class Scheduler {
  /** As the executor last said. */
  private workers = 0;
  private hadWorkers = false;
  private counting: Promise<void> | undefined;
  /** The oldest first. One that was abandoned stays until its worker is free. */
  private readonly underWay = new Set<TaskUnderWay>();
  /** What the search has yet to take in. It does so only between its nodes. */
  private readonly arrivals: (() => void)[] = [];
  private readonly lender: Lender;
  private failure: string | undefined;
  private hadOverdue = false;

  constructor(
    search: PausableSearch,
    private readonly executor: Executor,
    private readonly budget: Budget,
  ) {
    this.lender = new Lender(search);
  }

  /** Why the search had less help than was asked for, if it had. */
  get warning(): string | undefined {
    if (this.failure !== undefined)
      return `The search continued on one thread, since its workers failed: ${this.failure}`;
    if (!this.hadWorkers) return NO_WORKERS;
    const isLate = this.hadOverdue || [...this.underWay].some((task) => this.isOverdue(task));
    return isLate && !isOwnThreads(this.executor) ? UNANSWERED : undefined;
  }

  /** Takes in what has come back, and gives work to each free worker. */
  async supply(secondsPerNode: number): Promise<void> {
    if (this.failure === undefined && this.counting === undefined)
      await Promise.race([(this.counting = this.countWorkers()), nextTurn()]);
    this.takeInArrivals();
    if (this.failure !== undefined) return;
    const { workers } = this;
    const seconds = Math.max(TASK_SECONDS, FEWEST_NODES * secondsPerNode);
    const nodes = (2 * seconds) / secondsPerNode;
    for (let free = workers - this.underWay.size; free > 0; free--) {
      const timeLimit = this.budget.remaining;
      const lent = this.lender.lend({ shares: free + 1, workers, nodes, seconds, timeLimit });
      if (lent === undefined) return;
      this.dispatch(lent);
    }
  }

  /** Gets the oldest task's subtrees back: searched in part if its worker is prompt, else whole. */
  async recall(): Promise<void> {
    const oldest = [...this.underWay].find(({ recall }) => !recall.signal.aborted);
    if (oldest && this.arrivals.length === 0) {
      this.hadOverdue ||= this.isOverdue(oldest);
      oldest.recall.abort();
      await waitAtMost(RECALL_MS, oldest.settled);
      this.arrivals.push(() => oldest.lent.end());
    }
    this.takeInArrivals();
  }

  /** Stops all tasks, whose outcomes no longer matter. */
  abandon(): void {
    for (const { recall } of this.underWay) recall.abort();
  }

  private isOverdue({ due }: TaskUnderWay): boolean {
    return this.budget.seconds > due;
  }

  private takeInArrivals(): void {
    for (let next = this.arrivals.shift(); next; next = this.arrivals.shift()) next();
  }

  private async countWorkers(): Promise<void> {
    try {
      this.workers = await Promise.resolve().then(() => this.executor.concurrency());
      this.hadWorkers ||= this.workers > 0;
    } catch (error) {
      this.fail(error);
    }
    this.counting = undefined;
  }

  /** Ends the sharing. Every subtree that is out comes back unsearched. */
  private fail(error: unknown): void {
    this.failure ??= error instanceof Error ? error.message : String(error);
    this.abandon();
    for (const { lent } of this.underWay) this.arrivals.push(() => lent.end());
  }

  private dispatch(lent: LentTask): void {
    const recall = new AbortController();
    const settled = send<SearchOutcome>(this.executor, lent.task, recall.signal)
      .then((outcome) => {
        lent.check(outcome);
        this.arrivals.push(() => lent.end(outcome));
      })
      .catch((error) => void (recall.signal.aborted || this.fail(error)))
      .finally(() => this.underWay.delete(underWay));
    const due = this.budget.seconds + OVERDUE * lent.task.seconds;
    const underWay = { lent, due, recall, settled };
    this.underWay.add(underWay);
  }
}
