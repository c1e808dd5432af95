// How a search shares its subtrees. A task carries some open nodes and a budget; its outcome is what
// is left of them. The tree's model is large, so it is sent only while some worker may still lack it.
import { randomUUID } from "node:crypto";
import type { PausableSearch, SubtreeReport, Subtrees, TreeModel } from "@qp/branch-bound/internal";
import { checkReport } from "./check-messages.js";

/** A task has one subtree for about this many nodes that it allows. */
const NODES_PER_SUBTREE = 16;

export interface SearchTask {
  kind: "search";
  modelId: string;
  model?: TreeModel;
  subtrees: Subtrees;
  /** The work ends after this many nodes or about this many seconds, or at a better solution. */
  nodes: number;
  seconds: number;
  /** What is left of the search's time limit, in seconds. */
  timeLimit: number;
}

/** Without a report, the subtrees were not searched. */
export interface SearchOutcome {
  report?: SubtreeReport;
  lacksModel?: boolean;
}

/** A task whose subtrees count in the search's bound, and keep it from ending, until `end` is called. */
export interface LentTask {
  task: SearchTask;
  /** Throws `QpError` if the outcome is malformed. */
  check(outcome: SearchOutcome): void;
  /** Without an outcome, the subtrees come back unsearched. */
  end(outcome?: SearchOutcome): void;
}

/** What a task may be given, as one of `shares` equal shares, when there are so many `workers`. */
type Allowance = Pick<SearchTask, "nodes" | "seconds" | "timeLimit"> &
  Record<"shares" | "workers", number>;

/** The side of the search that owns the tree. */
export class Lender {
  /** The model in use, and the number of workers that may still lack it. */
  private current: { model: TreeModel; id: string; lacking: number } | undefined;

  constructor(private readonly search: PausableSearch) {}

  /** Undefined if no work can be spared. */
  lend({ shares, workers, nodes, seconds, timeLimit }: Allowance): LentTask | undefined {
    const loan = this.search.lend(nodes, NODES_PER_SUBTREE, shares);
    if (loan === undefined) return undefined;
    const { model, subtrees, allowance, shape } = loan;
    if (this.current?.model !== model) this.current = { model, id: randomUUID(), lacking: workers };
    const { current } = this;
    const task: SearchTask = {
      kind: "search",
      modelId: current.id,
      model: current.lacking > 0 ? model : undefined,
      subtrees,
      nodes: allowance,
      seconds,
      timeLimit,
    };
    current.lacking = Math.max(0, current.lacking - 1);
    const end = (outcome?: SearchOutcome): void => {
      if (outcome?.lacksModel) current.lacking = workers;
      loan.end(outcome?.report);
    };
    const check = ({ report }: SearchOutcome): void =>
      report && checkReport(report, subtrees, shape);
    return { task, check, end };
  }
}
