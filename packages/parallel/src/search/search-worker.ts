// A worker's side of a shared search. It keeps what it has set up for the tasks that follow.
import { SubtreeSearch } from "@qp/branch-bound/internal";
import type { ValidProblem } from "@qp/core/internal";
import type { TaskLimits } from "../task.js";
import { checkedModel, checkSubtrees, demand, isNumber } from "./check-messages.js";
import type { SearchOutcome, SearchTask } from "./protocol.js";

const MOST_KEPT = 4;

export class SearchWorker {
  /** The searches met lately, by the id of their model, the oldest first. */
  private readonly kept = new Map<string, { search: SubtreeSearch; problem: ValidProblem }>();
  /** A search outlives its tasks, so it asks the present one whether to stop. */
  private mustStop = (): boolean => false;

  /** Throws `QpError` if the task is malformed. */
  perform(task: SearchTask, { shouldStop, timeLimit }: TaskLimits): SearchOutcome {
    const { kept } = this;
    const { modelId, subtrees, nodes, seconds } = task;
    demand([nodes, seconds, task.timeLimit].every(isNumber), "limits");
    const deadline = performance.now() + 1000 * Math.min(task.timeLimit, timeLimit);
    this.mustStop = () => shouldStop() || (deadline < Infinity && performance.now() >= deadline);

    let known = kept.get(modelId);
    if (known === undefined && task.model) {
      const model = checkedModel(task.model);
      known = { search: new SubtreeSearch(model, () => this.mustStop()), problem: model.problem };
      // One that was stopped while it set up could never solve anything.
      if (this.mustStop()) known = undefined;
    }
    if (known === undefined) return { lacksModel: true };
    checkSubtrees(subtrees, known.problem);
    // If it throws, it is not kept.
    kept.delete(modelId);
    const report = known.search.explore(subtrees, nodes, seconds);
    kept.set(modelId, known);
    if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
    return { report };
  }
}
