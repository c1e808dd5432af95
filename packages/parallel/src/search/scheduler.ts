// Keeps each worker supplied with subtrees, and hands what comes back to the search that lent them.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Groundwork, Lent, SharedSearch } from "@qp/branch-bound/internal";
import type { Budget } from "@qp/core/internal";
import type { Executor } from "../executor.js";
import { send } from "../task.js";
import type { SearchOutcome } from "./search-part.js";

/** A task lasts this long, or for this many nodes if they are slow: its worker waits out one. */
const TASK_SECONDS = 0.1;
const FEWEST_NODES = 10;
/** A task that is recalled has this long to answer with what it has done. */
const RECALL_MS = 20;

interface Errand {
  lent: Lent;
  recall: AbortController;
  settled: Promise<void>;
}

export class Dealer {
  /** Whether an executor was asked for workers, and had none at any time. */
  hadNoWorkers: boolean | undefined;
  /** The oldest first. One that was abandoned stays until its worker is free. */
  private readonly underWay = new Set<Errand>();
  private readonly arrivals: (() => void)[] = [];
  /** The groundwork in use, and the number of workers that may still lack it. */
  private edition: { groundwork: Groundwork; id: string; owed: number } | undefined;

  constructor(
    private readonly search: SharedSearch,
    private readonly executor: Executor,
    private readonly budget: Budget,
  ) {}

  /** Takes in what has come back, and gives work to each free worker. Throws if a task has failed. */
  async deal(secondsPerNode: number): Promise<void> {
    const workers = await this.executor.concurrency();
    this.hadNoWorkers = workers === 0 && this.hadNoWorkers !== false;
    for (const arrival of this.arrivals.splice(0)) arrival();
    const seconds = Math.max(TASK_SECONDS, FEWEST_NODES * secondsPerNode);
    const nodes = (2 * seconds) / secondsPerNode;
    for (let free = workers - this.underWay.size; free > 0; free--) {
      const lent = this.search.lend({ shares: free + 1, seconds, nodes });
      if (lent === undefined) return;
      this.dispatch(lent, workers);
    }
  }

  /** Gets the oldest task's subtrees back: searched in part if its worker is prompt, else whole. */
  async recall(): Promise<void> {
    const oldest = [...this.underWay].find(({ recall }) => !recall.signal.aborted);
    if (oldest && this.arrivals.length === 0) {
      oldest.recall.abort();
      await Promise.race([oldest.settled, sleep(RECALL_MS)]);
      this.arrivals.push(() => oldest.lent.end());
    }
    for (const arrival of this.arrivals.splice(0)) arrival();
  }

  /** Stops all tasks, whose outcomes no longer matter. */
  abandon(): void {
    for (const { recall } of this.underWay) recall.abort();
  }

  private dispatch(lent: Lent, workers: number): void {
    const { groundwork, assignment } = lent;
    if (this.edition?.groundwork !== groundwork) {
      this.edition = { groundwork, id: randomUUID(), owed: workers };
    }
    const { edition } = this;
    const task = {
      kind: "search" as const,
      id: edition.id,
      groundwork: edition.owed > 0 ? groundwork : undefined,
      assignment,
      timeLimit: this.budget.remaining,
    };
    edition.owed = Math.max(0, edition.owed - 1);
    const recall = new AbortController();
    const settled = send<SearchOutcome>(this.executor, task, recall.signal)
      .then(
        ({ leftover, lacksGroundwork }) =>
          () => {
            if (lacksGroundwork) edition.owed = workers;
            lent.end(leftover);
          },
        (error) => () => {
          if (!recall.signal.aborted) throw error;
        },
      )
      .then((arrival) => {
        this.underWay.delete(errand);
        this.arrivals.push(arrival);
      });
    const errand = { lent, recall, settled };
    this.underWay.add(errand);
  }
}
